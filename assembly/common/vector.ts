// Small SIMD idioms. Each shuffle is one that V8 maps to a single x86 or ARM instruction.

/** (a0, b0, a1, b1) */
@inline
export function interleaveLow(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 0, 4, 1, 5);
}

/** (a2, b2, a3, b3) */
@inline
export function interleaveHigh(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 2, 6, 3, 7);
}

/** The low 64 bits of each. */
@inline
export function lowHalves(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

/** The high 64 bits of each. */
@inline
export function highHalves(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

/** Two f64 pairs as four f32. */
@inline
export function narrow(low: v128, high: v128): v128 {
  return lowHalves(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high));
}

/** The sum of all lanes, in f64. */
@inline
export function laneSum<T>(lanes: v128): f64 {
  const pair = widenedPairSum<T>(lanes);
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Two f64 lanes whose sum is the sum of all lanes. */
@inline
export function widenedPairSum<T>(lanes: v128): v128 {
  if (sizeof<T>() == 8) return lanes;
  return f64x2.add(f64x2.promote_low_f32x4(lanes), f64x2.promote_low_f32x4(highHalves(lanes, lanes)));
}

/** For each 4-bit mask, the byte swizzle that moves the chosen 32-bit lanes to the front. */
const COMPACTION: usize = memory.data(16 * 16, 16);
for (let mask: usize = 0; mask < 16; mask++) {
  let slot = COMPACTION + mask * 16;
  for (let lane: usize = 0; lane < 4; lane++) {
    if ((mask >> lane) & 1) {
      store<u32>(slot, 0x03020100 + <u32>lane * 0x04040404);
      slot += 4;
    }
  }
}

/** Appends the lanes of `values` that `hits` selects, without a branch. Writes 16 bytes; returns the new end. */
@inline
export function appendSelected(end: usize, values: v128, hits: v128): usize {
  const mask = <usize>i32x4.bitmask(hits);
  v128.store(end, i8x16.swizzle(values, v128.load(mask << 4, COMPACTION)));
  return end + (popcnt(mask) << 2);
}
