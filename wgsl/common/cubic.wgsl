/** c0 + c1 t + c2 t² + c3 t³, and its slope by t. */
fn cubic(terms: vec4f, t: f32) -> vec2f {
  let middle = terms.w * t + terms.z;
  let low = middle * t + terms.y;
  return vec2f(low * t + terms.x, (terms.w * t + middle) * t + low);
}

/** The value, and the slope by s, of a curve of `model/forces/spline.ts` that starts at row `first` of the tables. */
fn splineAt(first: u32, bits: u32, reduced: f32) -> vec2f {
  const LOWEST = 1.0 / 16384.0;
  let s = max(reduced, LOWEST);
  let word = bitcast<u32>(s);
  let t = bitcast<f32>(((word << (9u + bits)) >> 9u) | 0x3f800000u) - 1.0;
  let both = cubic(tables[first + ((word - bitcast<u32>(f32(LOWEST))) >> (23u - bits))], t);
  let slope = both.y * f32(1u << bits) * bitcast<f32>((254u << 23u) - (word & 0x7f800000u));
  return vec2f(both.x + slope * (reduced - s), slope);
}
