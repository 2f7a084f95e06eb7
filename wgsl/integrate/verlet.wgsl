/** v += (Δt / 2m) F */
fn kick(particle: ptr<function, Particle>) {
  (*particle).velocity += (*particle).kick * (*particle).force;
}

/** x += v `duration`. A particle whose speed is absurd or no number stays where it is, and is blamed. */
fn drift(particle: ptr<function, Particle>, duration: f32) {
  let velocity = (*particle).velocity;
  if !isAtMost(velocity, 1e18) || length(velocity) * shape.timestep > shape.longestStride {
    blame((*particle).id);
    return;
  }
  displace(particle, velocity * duration);
}

fn displace(particle: ptr<function, Particle>, shift: vec3f) {
  (*particle).moved += shift;
  addFractions(particle, now.toFraction * unstretched(shift));
}
