import { FAR_AWAY, VECTOR_BYTES, loadRowXY, loadRowZ, rowShift, storeLocalRow } from '../common/layout';
import { highHalves, laneSum } from '../common/vector';


@inline
function refresh<T>(
  position: usize,
  listPosition: usize,
  type: usize,
  local: usize,
  count: usize,
  centreXY: v128,
  centreZ: v128,
): f64 {
  let largest = f64x2.splat(0);
  // A maximum drops a NaN; a sum keeps it.
  let total = f64x2.splat(0);
  for (const end = type + (count << 2); type < end; type += 4) {
    const xy = v128.load(position);
    const z = v128.load64_zero(position, 16);
    storeLocalRow<T>(local, f64x2.sub(xy, centreXY), f64x2.sub(z, centreZ), load<u32>(type));
    const movedXY = f64x2.sub(xy, v128.load(listPosition));
    const movedZ = f64x2.sub(z, v128.load64_zero(listPosition, 16));
    const squares = f64x2.mul(movedXY, movedXY);
    const distance = f64x2.add(f64x2.add(squares, highHalves(squares, squares)), f64x2.mul(movedZ, movedZ));
    largest = f64x2.pmax(largest, distance);
    total = f64x2.add(total, distance);
    position += VECTOR_BYTES;
    listPosition += VECTOR_BYTES;
    local += 1 << rowShift<T>();
  }
  const far = f64x2.splat(FAR_AWAY);
  storeLocalRow<T>(local, far, f64x2(FAR_AWAY, 0), 0);
  return isFinite(laneSum<f64>(total)) ? f64x2.extract_lane(largest, 0) : Infinity;
}

/**
 * Writes the `local` rows of a partition's own particles and of its dummy. Returns the largest squared distance that a
 * particle has moved since the lists were built: infinity if any position is not a finite number.
 */
export function refreshLocalRows(
  isDouble: bool,
  position: usize,
  listPosition: usize,
  type: usize,
  local: usize,
  count: usize,
  centreX: f64,
  centreY: f64,
  centreZ: f64,
): f64 {
  return isDouble
    ? refresh<f64>(position, listPosition, type, local, count, f64x2(centreX, centreY), f64x2(centreZ, 0))
    : refresh<f32>(position, listPosition, type, local, count, f64x2(centreX, centreY), f64x2(centreZ, 0));
}

export function fillZero(address: usize, byteLength: usize): void {
  memory.fill(address, 0, byteLength);
}


@inline
function areForcesBelow<T>(force: usize, count: usize, limit: f64): bool {
  let areBelow = i32x4.splat(-1);
  for (const end = force + (count << rowShift<T>()); force < end; force += 1 << rowShift<T>()) {
    const sizes = f64x2.add(f64x2.abs(loadRowXY<T>(force)), f64x2.abs(loadRowZ<T>(force)));
    areBelow = v128.and(areBelow, f64x2.lt(sizes, f64x2.splat(limit)));
  }
  return i32x4.all_true(areBelow);
}

/** False if a force's component is over about `limit`, or is no number. */
export function areForcesSane(isDouble: bool, force: usize, count: usize, limit: f64): bool {
  return isDouble ? areForcesBelow<f64>(force, count, limit) : areForcesBelow<f32>(force, count, limit);
}
