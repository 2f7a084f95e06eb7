// An entry is: cutoff, a σ, σ, γ σ; A ε B, A ε, p, q; λ ε, the preferred cosine.

/** An arm's factor in triplets, and the slope of its logarithm. */
fn armFactor(pair: vec4f, distance: f32) -> vec2f {
  if distance >= pair.x { return vec2f(0.0); }
  let nearness = 1.0 / min(distance - pair.y, -1e-3 * pair.z);
  return vec2f(exp(pair.w * nearness), -pair.w * nearness * nearness);
}

/** The force that the centre's energy puts on the arm's atom, and the part of that energy which counts for this arm. */
fn pullOnArm_stillinger_weber(triplets: Triplets, centre: u32, own: i32, arm: Arm) -> vec4f {
  let entry = entryOf(triplets, own, arm.element, arm.element);
  let pair = tables[entry];
  if arm.distance >= pair.x { return vec4f(0.0); }
  let powers = tables[entry + 1u];
  let ratio = pair.z / arm.distance;
  let repulsion = powers.x * operator_power(ratio, powers.z);
  let attraction = powers.y * operator_power(ratio, powers.w);
  let decay = armFactor(pair.xyzz, arm.distance);
  var energy = 0.5 * decay.x * (repulsion - attraction);
  var gradient = (0.5 * decay.x * (powers.w * attraction - powers.z * repulsion) / arm.distance + energy * decay.y) * arm.direction;
  let factor = armFactor(pair, arm.distance);
  for (var place = 0u; place < visitCount(centre); place++) {
    let other = armAt(triplets, centre, place);
    if !isFurther(other, arm) { continue; }
    let angular = tables[entryOf(triplets, own, arm.element, other.element) + 2u];
    let bend = dot(arm.direction, other.direction) - angular.y;
    let stiffness = angular.x * factor.x * armFactor(tables[entryOf(triplets, own, other.element, other.element)], other.distance).x * bend;
    energy += 0.5 * stiffness * bend;
    gradient += stiffness * (bend * factor.y * arm.direction + 2.0 * cosineGradient(arm, other));
  }
  return vec4f(-gradient, energy);
}
