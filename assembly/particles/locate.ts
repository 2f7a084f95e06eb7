import { MAP_BYTES, mapXY, mapZ } from '../common/affine';
import { VECTOR_BYTES, storeVector } from '../common/layout';

// `geometry` holds the map to fractional coordinates, then a record of eight f64 for each axis:
//   0..2  the cell vector   3  boundary   4  partitions along the axis   5  address of the cuts between them
const AXIS_BYTES: usize = 64;
const PERIODIC: f64 = 0;
const FIXED: f64 = 2;

/** A particle this close to the lower face, in cell lengths, is on it: rounding must not send it across the cell. */
const ON_FACE: f64 = 1e-14;


@inline
function fractionAlong(geometry: usize, point: usize, axis: usize): f64 {
  if (axis == 2) return f64x2.extract_lane(mapZ(geometry, point), 0);
  const xy = mapXY(geometry, point);
  return axis == 0 ? f64x2.extract_lane(xy, 0) : f64x2.extract_lane(xy, 1);
}

/** Wraps one particle into the cell and returns the partition that holds it, or -1 if it is lost. */
function wrapAndLocate(geometry: usize, point: usize, image: usize): i32 {
  let partition = 0;
  for (let axis: usize = 0; axis < 3; axis++) {
    const record = geometry + MAP_BYTES + axis * AXIS_BYTES;
    const boundary = load<f64>(record, 24);
    let fraction = fractionAlong(geometry, point, axis);
    if (!isFinite(fraction)) return -1;
    if (boundary == PERIODIC) {
      const crossings = floor(fraction + ON_FACE);
      if (abs(crossings) > 1e9) return -1;
      if (crossings != 0) {
        for (let offset: usize = 0; offset < VECTOR_BYTES; offset += 8) {
          store<f64>(point + offset, load<f64>(point + offset) - crossings * load<f64>(record + offset));
        }
        store<i32>(image + (axis << 2), load<i32>(image + (axis << 2)) + <i32>crossings);
        fraction = fractionAlong(geometry, point, axis);
      }
    } else if (boundary == FIXED && (fraction < -ON_FACE || fraction > 1 + ON_FACE)) {
      return -1;
    }
    const slabs = <i32>load<f64>(record, 32);
    const cuts = <usize>load<f64>(record, 40);
    let slab = 0;
    while (slab + 1 < slabs && fraction >= load<f64>(cuts + ((slab + 1) << 3))) slab++;
    partition = partition * slabs + slab;
  }
  return partition;
}

/**
 * Wraps particles into the cell and lists those that do not belong to partition `home`, whose fractional `bounds` are
 * four f64 of lower and four of upper limits. `destinations` gets 1 + the partition of each, or 0 for a lost one.
 */
export function findLeavers(
  position: usize,
  image: usize,
  count: usize,
  geometry: usize,
  home: i32,
  bounds: usize,
  leavers: usize,
  destinations: usize,
): usize {
  const lowerXY = v128.load(bounds);
  const lowerZ = v128.load(bounds, 16);
  const upperXY = v128.load(bounds, 32);
  const upperZ = v128.load(bounds, 48);
  let found: usize = 0;
  for (let index: usize = 0; index < count; index++) {
    const point = position + index * VECTOR_BYTES;
    const xy = mapXY(geometry, point);
    const z = mapZ(geometry, point);
    const insideXY = v128.and(f64x2.ge(xy, lowerXY), f64x2.lt(xy, upperXY));
    const insideZ = v128.and(f64x2.ge(z, lowerZ), f64x2.lt(z, upperZ));
    if (i64x2.bitmask(v128.and(insideXY, insideZ)) == 3) continue;
    const partition = wrapAndLocate(geometry, point, image + index * 12);
    if (partition == home && partition >= 0) continue;
    store<u32>(leavers + (found << 2), <u32>index);
    store<i32>(destinations + (found << 2), partition + 1);
    found++;
  }
  return found;
}

/** Applies an affine map to `count` points in place. */
export function mapPoints(points: usize, count: usize, map: usize): void {
  for (const end = points + count * VECTOR_BYTES; points < end; points += VECTOR_BYTES) {
    storeVector(points, mapXY(map, points), mapZ(map, points));
  }
}
