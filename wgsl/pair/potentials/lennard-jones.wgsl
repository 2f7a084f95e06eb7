/** F/r and the energy. With s = a / r²: F/r = s⁴ (b s³ - c), and u = a s³ (b s³ - 2c) / 12. */
fn potential_lennard_jones(distanceSquared: f32, a: f32, b: f32, c: f32) -> vec2f {
  let s = a / distanceSquared;
  let s3 = s * s * s;
  return vec2f(s3 * s * (b * s3 - c), a * s3 * (b * s3 - 2.0 * c) / 12.0);
}
