/** F/r and the energy. `entry` has the cutoff squared, the factor from r² to s, and the curve. */
fn splinePair(first: u32, intervals: u32, bits: u32, entry: vec3f, distanceSquared: f32) -> vec2f {
  if distanceSquared >= entry.x { return vec2f(0.0); }
  let both = splineAt(first + u32(entry.z) * intervals, bits, distanceSquared * entry.y);
  return vec2f(-2.0 * entry.y * both.y, both.x);
}
