/**
 * The exact Ornstein-Uhlenbeck step v = c v + s ξ, with the CPU's deviates. `row` holds c - 1, s at unit temperature, and
 * s along z. Returns the change of m v².
 */
fn thermalize(particle: ptr<function, Particle>, row: vec4f, temperature: f32, key: vec4u) -> f32 {
  let words = randomWords(vec4u((*particle).id, now.numberLow, now.numberHigh, 0u), key);
  let noise = vec3f(wordsToNormals(words.xy), wordsToNormals(words.zw).x);
  let before = (*particle).velocity;
  let change = row.x * before + sqrt(temperature) * row.yyz * noise;
  (*particle).velocity += change;
  return (*particle).mass * dot(change, 2.0 * before + change);
}
