// The Box-Muller transform of `assembly/random/normal.ts`. WGSL's own sin and log are allowed to be far less accurate.

const PI = 3.14159265358979;

/** sin x for |x| ≤ π/2, by its Taylor series to x^11. */
fn sine(x: f32) -> f32 {
  let x2 = x * x;
  return x * (1.0 + x2 * (-1.0 / 6.0 + x2 * (1.0 / 120.0 + x2 * (-1.0 / 5040.0 + x2 * (1.0 / 362880.0 - x2 / 39916800.0)))));
}

fn wordsToNormals(words: vec2u) -> vec2f {
  let scaled = bitcast<i32>(f32(words.x >> 1u) + 0.5);
  let exponent = (scaled - 0x3f3504f3) >> 23u;
  let mantissa = bitcast<f32>(scaled - (exponent << 23u));
  let s = (mantissa - 1.0) / (mantissa + 1.0);
  let s2 = s * s;
  let series = 4.0 + s2 * (4.0 / 3.0 + s2 * (4.0 / 5.0 + s2 * (4.0 / 7.0 + s2 * (4.0 / 9.0))));
  let radius = sqrt(f32(31 - exponent) * 1.38629436111989 - series * s);
  let angle = f32(bitcast<i32>(words.y)) * (PI / TWO_TO_32);
  return radius * vec2f(sine(angle), select(1.0, -1.0, words.y % 2u == 1u) * sine(PI / 2.0 - abs(angle)));
}
