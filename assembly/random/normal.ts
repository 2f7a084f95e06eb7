// Normal deviates by the Box-Muller transform, in f32 and from additions, products and roots alone,
// so that every machine gives the same bits.

@inline
function multiplyAdd(a: v128, b: v128, addend: f32): v128 {
  return f32x4.add(f32x4.mul(a, b), f32x4.splat(addend));
}

/** sqrt(-2 ln u) for u = (w + 1/2) / 2^31, where w is the word's top 31 bits; at most 6.66. */
@inline
function radius(word: v128): v128 {
  const scaled = f32x4.add(f32x4.convert_i32x4_s(i32x4.shr_u(word, 1)), f32x4.splat(0.5));
  // Split into 2^exponent m with m in [1/√2, √2); then ln m = 2 atanh s, with s = (m - 1) / (m + 1).
  const exponent = i32x4.shr_s(i32x4.sub(scaled, i32x4.splat(0x3f3504f3)), 23);
  const mantissa = i32x4.sub(scaled, i32x4.shl(exponent, 23));
  const s = f32x4.div(f32x4.sub(mantissa, f32x4.splat(1)), f32x4.add(mantissa, f32x4.splat(1)));
  const s2 = f32x4.mul(s, s);
  const series = multiplyAdd(
    multiplyAdd(multiplyAdd(multiplyAdd(f32x4.splat(4.0 / 9), s2, 4.0 / 7), s2, 4.0 / 5), s2, 4.0 / 3),
    s2,
    4,
  );
  const halvings = f32x4.convert_i32x4_s(i32x4.sub(i32x4.splat(31), exponent));
  return f32x4.sqrt(f32x4.sub(f32x4.mul(halvings, f32x4.splat(2 * Mathf.LN2)), f32x4.mul(series, s)));
}

/** sin x for |x| ≤ π/2, by its Taylor series to x^11. */
@inline
function sine(x: v128): v128 {
  const x2 = f32x4.mul(x, x);
  let series = multiplyAdd(f32x4.splat(-1.0 / 39916800), x2, 1.0 / 362880);
  series = multiplyAdd(multiplyAdd(series, x2, -1.0 / 5040), x2, 1.0 / 120);
  return f32x4.mul(multiplyAdd(multiplyAdd(series, x2, -1.0 / 6), x2, 1), x);
}

/**
 * Turns each two vectors of random words into two of normal deviates, in place: r sin θ and ±r cos θ. The second word,
 * as a signed number, gives θ in [-π/2, π/2), and its lowest bit the sign.
 */
export function wordsToNormals(words: usize, count: usize): void {
  for (const end = words + (((count + 3) & ~3) << 4); words < end; words += 32) {
    const length = radius(v128.load(words));
    const turn = v128.load(words, 16);
    const angle = f32x4.mul(f32x4.convert_i32x4_s(turn), f32x4.splat(Mathf.PI / 4294967296.0));
    const cosine = sine(f32x4.sub(f32x4.splat(Mathf.PI / 2), f32x4.abs(angle)));
    v128.store(words, f32x4.mul(length, sine(angle)));
    v128.store(words, v128.xor(f32x4.mul(length, cosine), i32x4.shl(turn, 31)), 16);
  }
}
