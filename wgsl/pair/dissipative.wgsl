/** F/r and the energy. `entry` has the cutoff, the repulsion, the friction and sqrt(2 friction / Δt). */
fn dissipativePair(index: u32, visit: Visit, entry: vec4f, weight: f32, thermalEnergy: f32, key: vec4u) -> vec2f {
  if visit.distanceSquared >= entry.x * entry.x { return vec2f(0.0); }
  let own = loadParticle(index);
  let other = loadParticle(visit.index);
  let words = randomWords(vec4u(min(own.id, other.id), now.numberLow, now.numberHigh, max(own.id, other.id)), key);
  let distance = sqrt(visit.distanceSquared);
  let inverse = select(0.0, 1.0 / distance, distance > 0.0);
  let w = 1.0 - distance / entry.x;
  let approach = dot(visit.difference, own.velocity - other.velocity) * inverse;
  let push = weight * (entry.y - entry.z * w * approach) + sqrt(abs(weight) * thermalEnergy) * entry.w * wordsToNormals(words.xy).x;
  return vec2f(push * w * inverse, 0.5 * weight * entry.y * entry.x * w * w);
}
