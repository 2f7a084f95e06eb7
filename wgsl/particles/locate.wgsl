const TWO_TO_32 = 4294967296.0;

/**
 * The 32 bits of each fraction after the first `shift`. The wrapped difference of two windows is that of the fractions,
 * through any periodic face, for particles less than half a window apart. A window is at least 16 list radii long.
 */
fn windowOf(high: vec3u, low: vec3u, shift: vec3u) -> vec3u {
  return (high << shift) | ((low >> vec3u(1u)) >> (vec3u(31u) - shift));
}

fn separation(own: vec4u, other: vec4u) -> vec3f {
  return stretched(now.toLength * vec3f(bitcast<vec3i>(own.xyz - other.xyz)));
}

/** Fractions of the real cell, to f32 accuracy. */
fn fractionsOf(particle: Particle) -> vec3f {
  let isOpen = shape.openShift != vec3u(0u);
  // The low word is taken as signed, so that a point just below the origin is not a difference of large numbers.
  let fromMiddle = bitcast<vec3i>((particle.high ^ vec3u(0x80000000u)) + (particle.low >> vec3u(31u)));
  let open = (vec3f(fromMiddle) + vec3f(bitcast<vec3i>(particle.low)) / TWO_TO_32) * vec3f(vec3u(1u) << shape.openShift);
  return select(vec3f(particle.high), open, isOpen) / TWO_TO_32;
}

fn positionOf(particle: Particle) -> vec3f {
  let point = now.origin + now.vectors * fractionsOf(particle);
  if IS_STRETCHED { return point + control.stretch * (point - control.centre); }
  return point;
}

fn unwrappedPositionOf(particle: Particle) -> vec3f {
  return positionOf(particle) + stretched(now.vectors * vec3f(particle.image));
}

/** Adds to the fractions, as 96-bit numbers whose top word is the image. */
fn addFractions(particle: ptr<function, Particle>, change: vec3f) {
  let size = abs(change);
  let whole = floor(size);
  let scaled = (size - whole) * TWO_TO_32;
  let highPart = floor(scaled);
  // Subtracting is adding the complement and one.
  let isNegative = change < vec3f(0.0);
  let flip = select(vec3u(0u), vec3u(0xffffffffu), isNegative);
  let low = (*particle).low + (vec3u((scaled - highPart) * TWO_TO_32) ^ flip);
  let lowSum = low + vec3u(isNegative);
  let high = (*particle).high + (vec3u(highPart) ^ flip);
  let highSum = high + vec3u((low < (*particle).low) | (lowSum < low));
  let crossings = (vec3u(whole) ^ flip) + vec3u((high < (*particle).high) | (highSum < high));
  (*particle).low = lowSum;
  (*particle).high = highSum;
  (*particle).image += bitcast<vec3i>(crossings);
  if any((crossings != vec3u(0u)) & (shape.openShift != vec3u(0u))) {
    blame((*particle).id);
  }
}
