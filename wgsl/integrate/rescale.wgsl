/** The four normal deviates of one draw of this step. */
fn normalsOf(draw: u32, key: vec4u) -> vec4f {
  let words = randomWords(vec4u(draw, now.numberLow, now.numberHigh, 0u), key);
  return vec4f(wordsToNormals(words.xy), wordsToNormals(words.zw));
}

/** A sum of `count` squared normal deviates, less `count`, by the CPU's method and with its deviates. */
fn chiSquaredExcess(count: f32, key: vec4u) -> f32 {
  if count <= 0.0 { return 0.0; }
  let first = normalsOf(0u, key).zw;
  let d = count / 2.0 + f32(count < 2.0) - 1.0 / 3.0;
  for (var draw = 1u; draw < 100u; draw++) {
    let deviates = normalsOf(draw, key);
    let y = deviates.x / sqrt(9.0 * d);
    // x²/2 + d (1 - v + ln v) with v = (1 + y)³. Its first three orders in y cancel.
    let series = 3.0 * y * y * y * y * (-0.25 + y * (0.2 + y * (-1.0 / 6.0 + y / 7.0)));
    let bound = d * select(3.0 * log(max(1.0 + y, 1e-30)) - y * (3.0 + y * (y - 1.5)), series, abs(y) < 0.1);
    if y <= -1.0 || -dot(deviates.zw, deviates.zw) / 2.0 >= bound { continue; }
    let growth = y * (3.0 + y * (3.0 + y));
    if count < 2.0 { return 2.0 * d * (1.0 + growth) * exp(-dot(first, first) / count) - count; }
    return 2.0 * d * growth - 2.0 / 3.0;
  }
  return 0.0;
}

/** The factor on the kinetic energy less one. `relaxed` is 1 - exp(-Δt / τ), and `ratio` the target over the present. */
fn bussiGrowth(relaxed: f32, ratio: f32, freedom: f32, key: vec4u) -> f32 {
  let share = relaxed * ratio / freedom;
  let deviate = normalsOf(0u, key).x;
  let excess = deviate * deviate - 1.0 + chiSquaredExcess(freedom - 1.0, key);
  return relaxed * (ratio - 1.0) + share * excess + 2.0 * deviate * sqrt((1.0 - relaxed) * share);
}
