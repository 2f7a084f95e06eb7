// An entry is: cutoff, R, D, m; A, λ1, B, λ2; γ, c²/d², d², the preferred cosine; λ3, β, n.

/** f(r) and its slope. */
fn fading(range: vec4f, distance: f32) -> vec2f {
  if distance >= range.x { return vec2f(0.0); }
  if distance <= range.y - range.z { return vec2f(1.0, 0.0); }
  let angle = PI / 2.0 * (distance - range.y) / range.z;
  return vec2f(0.5 - 0.5 * sine(angle), -PI / 4.0 / range.z * sine(PI / 2.0 - abs(angle)));
}

/** What the third atom k adds to the ζ of j; then its slopes by the distance of j, that of k, and the cosine. */
fn crowding(triplets: Triplets, own: i32, j: Arm, k: Arm) -> vec4f {
  let entry = entryOf(triplets, own, j.element, k.element);
  let nearness = fading(tables[entry], k.distance);
  if nearness.x == 0.0 { return vec4f(0.0); }
  let angular = tables[entry + 2u];
  let lambda = tables[entry + 3u].x;
  let power = tables[entry].w;
  let lead = lambda * (j.distance - k.distance);
  let square = select(1.0, lead * lead, power == 3.0);
  let exponential = exp(min(lead * square, 60.0));
  let bend = dot(j.direction, k.direction) - angular.w;
  let spread = angular.z + bend * bend;
  let rest = exponential * angular.x * (1.0 + angular.y * bend * bend / spread);
  let byJ = nearness.x * rest * power * lambda * square;
  let byCosine = nearness.x * exponential * angular.x * angular.y * 2.0 * bend * angular.z / (spread * spread);
  return vec4f(nearness.x * rest, byJ, nearness.y * rest - byJ, byCosine);
}

/** The energy of the centre's bond to j, and its slopes by the distance and by ζ. */
fn bondOf(triplets: Triplets, centre: u32, own: i32, j: Arm) -> vec3f {
  let entry = entryOf(triplets, own, j.element, j.element);
  let nearness = fading(tables[entry], j.distance);
  if nearness.x == 0.0 { return vec3f(0.0); }
  var zeta = 0.0;
  for (var place = 0u; place < visitCount(centre); place++) {
    let k = armAt(triplets, centre, place);
    if isFurther(k, j) { zeta += crowding(triplets, own, j, k).x; }
  }
  let numbers = tables[entry + 1u];
  let beta = tables[entry + 3u].y;
  let n = tables[entry + 3u].z;
  // With x = ln (β ζ)^n, the order is exp(-ln(1 + e^x) / 2n); this form does not overflow.
  var order = 1.0;
  var share = 0.0;
  if beta * zeta > 0.0 {
    let x = n * log(beta * zeta);
    let small = exp(-abs(x));
    order = exp(-(max(x, 0.0) + log(1.0 + small)) / (2.0 * n));
    share = select(small, 1.0, x > 0.0) / (1.0 + small) / (2.0 * zeta);
  }
  let repulsion = 0.5 * numbers.x * exp(-numbers.y * j.distance);
  let attraction = 0.5 * numbers.z * exp(-numbers.w * j.distance) * order;
  let slope = nearness.x * (numbers.w * attraction - numbers.y * repulsion) + nearness.y * (repulsion - attraction);
  return vec3f(nearness.x * (repulsion - attraction), slope, nearness.x * attraction * share);
}

/** The force that the centre's energy puts on the arm's atom, and the part of that energy which counts for this arm. */
fn pullOnArm_tersoff(triplets: Triplets, centre: u32, own: i32, arm: Arm) -> vec4f {
  let bond = bondOf(triplets, centre, own, arm);
  var gradient = bond.y * arm.direction;
  for (var place = 0u; place < visitCount(centre); place++) {
    let other = armAt(triplets, centre, place);
    if !isFurther(other, arm) { continue; }
    let asBonded = bond.z * crowding(triplets, own, arm, other);
    let asThird = bondOf(triplets, centre, own, other).z * crowding(triplets, own, other, arm);
    gradient += (asBonded.y + asThird.z) * arm.direction + (asBonded.w + asThird.w) * cosineGradient(arm, other);
  }
  return vec4f(-gradient, bond.x);
}
