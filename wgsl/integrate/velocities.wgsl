/** exp(x) - 1, without the loss of digits near 0. */
fn expMinusOne(x: f32) -> f32 {
  let series = x * (1.0 + x / 2.0 * (1.0 + x / 3.0 * (1.0 + x / 4.0 * (1.0 + x / 5.0))));
  return select(exp(x) - 1.0, series, abs(x) < 0.1);
}

/**
 * Half a step of a Nosé-Hoover chain, as on the CPU. Link k's position and rate are `sums[first + 1 + k].xy`.
 * `sums[first]` gets the velocities' factor less one, kT, the work that changes of the two energies have done, and `massEnergy`.
 */
fn advanceChain(
  first: u32, length: u32, substeps: u32, damping: f32, loss: f32,
  energy: f32, twiceKinetic: f32, freedom: f32, firstMass: f32, massEnergy: f32,
) {
  var work = sums[first].z;
  for (var link = 0u; link < length; link++) {
    let weights = select(vec2f(1.0), vec2f(freedom, firstMass), link == 0u);
    let motion = sums[first + 1u + link].xy * vec2f(1.0, damping);
    work += dot(weights * (vec2f(energy, massEnergy) - sums[first].yw), vec2f(motion.x, 0.5 * motion.y * motion.y));
  }
  var growth = 0.0;
  let duration = shape.timestep / 2.0 / f32(substeps);
  for (var substep = 0u; substep < substeps && freedom > 0.0; substep++) {
    // Down the chain, then scale and move, then up it.
    for (var visit = 0u; visit < 2u * length; visit++) {
      if visit == length {
        growth -= duration * sums[first + 1u].y;
        for (var link = 0u; link < length; link++) { sums[first + 1u + link].x += duration * sums[first + 1u + link].y; }
      }
      let link = select(length - 1u - visit, visit - length, visit >= length);
      let row = first + 1u + link;
      var drive = (twiceKinetic * exp(2.0 * growth) - freedom * energy) / (firstMass * massEnergy * damping * damping);
      if link > 0u {
        drive = select(1.0, firstMass, link == 1u) * sums[row - 1u].y * sums[row - 1u].y - energy / (massEnergy * damping * damping);
      }
      var friction = 0.0;
      if link + 1u < length { friction = expMinusOne(-duration / 4.0 * sums[row + 1u].y); }
      let pushed = (sums[row].y + sums[row].y * friction + drive * duration / 2.0) * select(1.0, 1.0 - loss, visit < length);
      sums[row].y = pushed + pushed * friction;
    }
  }
  sums[first] = vec4f(expMinusOne(growth), energy, work, massEnergy);
}
