import { VECTOR_BYTES, isInGroup, storeVector } from '../common/layout';
import { laneSum } from '../common/vector';
import { wordsToNormals } from '../random/normal';
import { randomWords } from '../random/threefry';

/** Deviates are made this many particles at a time, so that they stay in the first-level cache. */
const BLOCK: usize = 256;
const DEVIATES: usize = memory.data(<i32>BLOCK * 16, 16);

/**
 * The exact Ornstein-Uhlenbeck step v = c v + s ξ, with ξ keyed by `setRandomKey`, the step and the particle's id.
 * `table` has four f64 for each type: c, s, s along z (0 in two dimensions) and the mass.
 * Returns the change of Σ m v².
 */
export function thermalize(
  velocity: usize,
  id: usize,
  type: usize,
  groups: usize,
  mask: u32,
  count: usize,
  table: usize,
  stepLow: u32,
  stepHigh: u32,
): f64 {
  let change = f64x2.splat(0);
  for (let first: usize = 0; first < count; first += BLOCK) {
    const length = min(BLOCK, count - first);
    randomWords(id + (first << 2), length, stepLow, stepHigh, DEVIATES, 0);
    wordsToNormals(DEVIATES, length);
    for (let place: usize = 0; place < length; place++) {
      const index = first + place;
      if (!isInGroup(groups, index, mask)) continue;
      const row = table + (load<u32>(type + (index << 2)) << 5);
      const deviates = DEVIATES + ((place & ~3) << 4) + ((place & 3) << 2);
      const noiseXY = f64x2.promote_low_f32x4(v128.load32_lane(deviates, v128.load32_zero(deviates), 1, 16));
      const noiseZ = f64x2.promote_low_f32x4(v128.load32_zero(deviates, 32));
      const motion = velocity + index * VECTOR_BYTES;
      const oldXY = v128.load(motion);
      const oldZ = v128.load64_zero(motion, 16);
      const retained = v128.load64_splat(row);
      const xy = f64x2.add(f64x2.mul(retained, oldXY), f64x2.mul(v128.load64_splat(row, 8), noiseXY));
      const z = f64x2.add(f64x2.mul(retained, oldZ), f64x2.mul(v128.load64_splat(row, 16), noiseZ));
      storeVector(motion, xy, z);
      const after = f64x2.add(f64x2.mul(xy, xy), f64x2.mul(z, z));
      const before = f64x2.add(f64x2.mul(oldXY, oldXY), f64x2.mul(oldZ, oldZ));
      change = f64x2.add(change, f64x2.mul(v128.load64_splat(row, 24), f64x2.sub(after, before)));
    }
  }
  return laneSum<f64>(change);
}
