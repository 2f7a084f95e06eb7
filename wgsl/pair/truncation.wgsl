// Each takes a potential's F/r and energy, and the two numbers that `assembly/pair/truncation.ts` describes.

fn truncation_shifted(pair: vec2f, distanceSquared: f32, numbers: vec2f) -> vec2f {
  return vec2f(pair.x, pair.y - numbers.x);
}

fn truncation_force_shifted(pair: vec2f, distanceSquared: f32, numbers: vec2f) -> vec2f {
  let distance = sqrt(distanceSquared);
  return vec2f(pair.x - numbers.y / distance, pair.y - numbers.x + numbers.y * distance);
}

fn truncation_switched(pair: vec2f, distanceSquared: f32, numbers: vec2f) -> vec2f {
  let t = max((distanceSquared - numbers.x) * numbers.y, 0.0);
  let value = (1.0 - t) * (1.0 - t) * (1.0 + 2.0 * t);
  return vec2f(pair.x * value + pair.y * 12.0 * t * (1.0 - t) * numbers.y, pair.y * value);
}
