// Space is cut into pillars (axes 0 and 1), and each pillar into thin bins (axis 2). A pillar ends with one extra bin
// of far-away dummies, so a scan that reads past its range meets only candidates that are its own or out of reach.

import { MAP_BYTES, mapXY, mapZ } from '../common/affine';
import { FAR_AWAY, VECTOR_BYTES, loadRowXY, loadRowZ } from '../common/layout';
import { narrow } from '../common/vector';
import { countKeys, exclusivePrefixSum } from '../particles/sort';

// A `binning` is the map to bin coordinates, then four f32 each of the first and of the last bin allowed,
// then four i32 strides.
const FIRST_BIN: usize = MAP_BYTES;
const LAST_BIN: usize = MAP_BYTES + 16;
const STRIDES: usize = MAP_BYTES + 32;

export const DUMMIES_PER_PILLAR: u32 = 3;

/** Bin coordinates of a point, moved onto the allowed block of bins. Clamping never lengthens a distance. */
@inline
export function binCoordinates(binning: usize, point: usize): v128 {
  const free = narrow(mapXY(binning, point), mapZ(binning, point));
  const end = f32x4.add(v128.load(binning, LAST_BIN), f32x4.splat(1));
  return f32x4.pmin(f32x4.pmax(free, v128.load(binning, FIRST_BIN)), end);
}


@inline
export function binCorner(binning: usize, coordinates: v128): v128 {
  return f32x4.pmin(f32x4.floor(coordinates), v128.load(binning, LAST_BIN));
}

/** Each axis's part of the bin's index. */
@inline
export function binIndexParts(binning: usize, corner: v128): v128 {
  // Adding 2^23 leaves a small whole number in the low bits.
  const magic = f32x4.splat(8388608);
  return i32x4.mul(i32x4.sub(f32x4.add(corner, magic), magic), v128.load(binning, STRIDES));
}

/** The bin of each of `count` particles: those in `indices`, or the first ones if that is 0. */
export function binParticles(position: usize, indices: usize, count: usize, binning: usize, bins: usize): void {
  for (let place: usize = 0; place < count; place++) {
    const index = indices ? <usize>load<u32>(indices + (place << 2)) : place;
    const parts = binIndexParts(binning, binCorner(binning, binCoordinates(binning, position + index * VECTOR_BYTES)));
    const bin = i32x4.extract_lane(parts, 0) + i32x4.extract_lane(parts, 1) + i32x4.extract_lane(parts, 2);
    store<i32>(bins + (place << 2), bin);
  }
}

/**
 * Lays own particles and shadows out in bin order as candidates: blocks of `stride` bytes of f32 x, y and z and of
 * byte offsets of rows. `starts` gets each bin's first slot, and `bins` is overwritten by each row's slot.
 */
export function layOutCandidates(
  isDouble: bool,
  local: usize,
  bins: usize,
  owned: usize,
  rows: usize,
  pillars: usize,
  binsPerPillar: usize,
  starts: usize,
  candidates: usize,
  stride: usize,
): void {
  const binCount = pillars * binsPerPillar;
  const cursors = starts + 4;
  memory.fill(starts, 0, (binCount + 4) << 2);
  countKeys(bins, owned, cursors);
  countKeys(bins + ((owned + 1) << 2), rows - owned - 1, cursors);
  for (let bin = binsPerPillar - 1; bin < binCount; bin += binsPerPillar) {
    store<u32>(cursors + (bin << 2), DUMMIES_PER_PILLAR);
  }
  exclusivePrefixSum(cursors, binCount);
  for (let bin = binsPerPillar - 1; bin < binCount; bin += binsPerPillar) {
    const slot = load<u32>(cursors + (bin << 2));
    store<u32>(cursors + (bin << 2), slot + DUMMIES_PER_PILLAR);
    // The fourth lane spills into the next pillar, whose particles are written after it.
    for (let block: usize = 0; block < 3; block++) {
      v128.store(candidates + block * stride + (slot << 2), f32x4.splat(FAR_AWAY));
    }
  }
  for (let row: usize = 0; row < rows; row++) {
    if (row == owned) continue;
    const cursor = cursors + (load<u32>(bins + (row << 2)) << 2);
    const slot = load<u32>(cursor);
    store<u32>(cursor, slot + 1);
    store<u32>(bins + (row << 2), slot);
    const offset = row << (isDouble ? 5 : 4);
    const point = isDouble
      ? narrow(loadRowXY<f64>(local + offset), loadRowZ<f64>(local + offset))
      : v128.load(local + offset);
    const target = candidates + (slot << 2);
    v128.store32_lane(target, point, 0);
    v128.store32_lane(target + stride, point, 1);
    v128.store32_lane(target + 2 * stride, point, 2);
    store<u32>(target + 3 * stride, <u32>offset);
  }
}
