import { mapXY, mapZ } from '../common/affine';
import { VECTOR_BYTES } from '../common/layout';
import { appendSelected, narrow } from '../common/vector';

// The border is four arrays of `stride` bytes: three f32 coordinates and the particle's index.
// `bounds` are four f32 of lower limits, then four of upper limits.

/** Collects the particles that `map` takes outside `bounds`: only they can be anyone's shadows. */
export function findBorder(
  position: usize,
  count: usize,
  map: usize,
  bounds: usize,
  border: usize,
  stride: usize,
): usize {
  const lower = v128.load(bounds);
  const upper = v128.load(bounds, 16);
  let slot = border;
  for (let index: usize = 0; index < count; index++, position += VECTOR_BYTES) {
    const point = narrow(mapXY(map, position), mapZ(map, position));
    v128.store32_lane(slot, point, 0);
    v128.store32_lane(slot + stride, point, 1);
    v128.store32_lane(slot + 2 * stride, point, 2);
    store<u32>(slot + 3 * stride, <u32>index);
    const outside = i32x4.bitmask(v128.or(f32x4.le(point, lower), f32x4.ge(point, upper))) & 7;
    slot += (<usize>(outside != 0)) << 2;
  }
  // No bounds contain a NaN, so the last vector needs no mask.
  v128.store(slot, f32x4.splat(NaN));
  return (slot - border) >> 2;
}


@inline
function within(values: v128, lower: v128, upper: v128): v128 {
  return v128.and(f32x4.ge(values, lower), f32x4.le(values, upper));
}

/** Writes the indices of the border particles inside `bounds` and returns how many there are. */
export function selectShadows(border: usize, stride: usize, count: usize, bounds: usize, indices: usize): usize {
  const lowerA = v128.load32_splat(bounds);
  const lowerB = v128.load32_splat(bounds, 4);
  const lowerC = v128.load32_splat(bounds, 8);
  const upperA = v128.load32_splat(bounds, 16);
  const upperB = v128.load32_splat(bounds, 20);
  const upperC = v128.load32_splat(bounds, 24);
  let end = indices;
  for (const last = border + (count << 2); border < last; border += 16) {
    const hits = v128.and(
      v128.and(within(v128.load(border), lowerA, upperA), within(v128.load(border + stride), lowerB, upperB)),
      within(v128.load(border + 2 * stride), lowerC, upperC),
    );
    end = appendSelected(end, v128.load(border + 3 * stride), hits);
  }
  return (end - indices) >> 2;
}
