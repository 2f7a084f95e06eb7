// The barostat of the CPU backend. Fractions do not change when the cell does, so moving it is one thread's work.
// Its rows in `sums` are: the strain rate's diagonal, with the kT of its mass; the rest of the rate, with the work of
// ramps; and the target's diagonal and rest.

struct Piston {
  first: u32,
  /** Its rows in `tables`: 1 / τ² for the diagonal and for the rest, 0 where the cell is not free; 1 for coupled axes, with
      the tail's virial × volume; the deformation from the reference to the host's cell, with the reference's volume. */
  table: u32,
  dimension: f32,
  isExact: bool,
}

const IDENTITY = mat3x3f(1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0);

/** exp(factor × strain) - 1 */
fn growthOf(diagonal: vec3f, rest: vec3f, factor: f32) -> mat3x3f {
  let strain = factor * mat3x3f(diagonal.x, 0.0, 0.0, rest.x, diagonal.y, 0.0, rest.y, rest.z, diagonal.z);
  var sum = IDENTITY;
  for (var order = 6.0; order > 1.0; order -= 1.0) { sum = IDENTITY + strain * sum * (1.0 / order); }
  return strain * sum;
}

fn cellVectors() -> mat3x3f {
  var vectors = now.vectors + control.stretch * now.vectors;
  for (var axis = 0; axis < 3; axis++) {
    if control.lengths[axis] > 0.0 { vectors[axis][axis] = control.lengths[axis]; }
  }
  return vectors;
}

fn cellVolume(dimension: f32) -> f32 {
  let vectors = cellVectors();
  return abs(select(determinant(vectors), cross(vectors[0], vectors[1]).z, dimension == 2.0));
}

/** What the terms of order 1 / N make of a sum over the free axes. */
fn perFreedom(piston: Piston, diagonal: vec3f) -> f32 {
  let isFree = vec3f(tables[piston.table].xyz > vec3f(0.0));
  return f32(piston.isExact) * dot(isFree, diagonal) / max(1.0, dot(isFree, isFree) * f32(control.count));
}

fn pistonMotion(piston: Piston, massEnergy: f32) -> f32 {
  var sum = 0.0;
  for (var row = 0u; row < 2u; row++) {
    let rates = sums[piston.first + row].xyz;
    sum += dot(rates, rates / max(tables[piston.table + row].xyz, vec3f(1e-30)));
  }
  return f32(control.count + 1u) * massEnergy * sum;
}

fn scalePiston(piston: Piston, growth: f32) {
  for (var row = piston.first; row < piston.first + 2u; row++) { sums[row] += vec4f(growth * sums[row].xyz, 0.0); }
}

/** A target's mean over the free axes. */
fn hydrostaticOf(piston: Piston, diagonal: vec3f) -> f32 {
  let isFree = vec3f(tables[piston.table].xyz > vec3f(0.0));
  return dot(isFree, diagonal) / max(1.0, dot(isFree, isFree));
}

/** The reference's volume times F D Fᵀ, for a target's deviator D and the deformation F since the reference. */
fn pullOf(piston: Piston, diagonal: vec3f, s: vec3f) -> mat3x3f {
  let d = vec3f(tables[piston.table].xyz > vec3f(0.0)) * (diagonal - hydrostaticOf(piston, diagonal));
  let earlier = mat3x3f(tables[piston.table + 3u].xyz, tables[piston.table + 4u].xyz, tables[piston.table + 5u].xyz);
  let gradient = earlier + control.stretch * earlier;
  return tables[piston.table + 3u].w * gradient * mat3x3f(d.x, s.x, s.y, s.x, d.y, s.z, s.y, s.z, d.z) * transpose(gradient);
}

/** The piston's energy is linear in these, which gives the work of changing them. */
fn aimPiston(piston: Piston, massEnergy: f32, diagonal: vec3f, rest: vec3f) {
  let change = diagonal - sums[piston.first + 2u].xyz;
  let pull = pullOf(piston, change, rest - sums[piston.first + 3u].xyz);
  let swelling = cellVolume(piston.dimension) - tables[piston.table + 3u].w;
  let kinetic = pistonMotion(piston, massEnergy - sums[piston.first].w);
  sums[piston.first + 1u].w += hydrostaticOf(piston, change) * swelling + (pull[0].x + pull[1].y + pull[2].z + kinetic) / 2.0;
  sums[piston.first].w = massEnergy;
  sums[piston.first + 2u] = vec4f(diagonal, 0.0);
  sums[piston.first + 3u] = vec4f(rest, 0.0);
}

/** `totals` is the row of the kinetic tensor, as an energy, which the virial follows. */
fn pushPiston(piston: Piston, totals: u32, kept: f32) {
  let volume = cellVolume(piston.dimension);
  let hydrostatic = hydrostaticOf(piston, sums[piston.first + 2u].xyz);
  let pull = pullOf(piston, sums[piston.first + 2u].xyz, sums[piston.first + 3u].xyz);
  let coupled = tables[piston.table + 2u];
  let isotropic = coupled.w / volume / piston.dimension - hydrostatic * volume + perFreedom(piston, sums[totals].xyz);
  let each = sums[totals].xyz + sums[totals + 2u].xyz + isotropic - vec3f(pull[0].x, pull[1].y, pull[2].z);
  let diagonal = select(each, vec3f(dot(each, coupled.xyz) / max(1.0, dot(coupled.xyz, coupled.xyz))), coupled.xyz > vec3f(0.0));
  let rest = sums[totals + 1u].xyz + sums[totals + 3u].xyz - vec3f(pull[1].x, pull[2].x, pull[2].y);
  let impulse = shape.timestep / 2.0 / (f32(control.count + 1u) * sums[piston.first].w);
  sums[piston.first] += vec4f(impulse * tables[piston.table].xyz * diagonal, 0.0);
  sums[piston.first + 1u] += vec4f(impulse * tables[piston.table + 1u].xyz * rest, 0.0);
  scalePiston(piston, kept - 1.0);
  if !isAtMost(shape.timestep * sums[piston.first].xyz, 0.2) || !isAtMost(shape.timestep * sums[piston.first + 1u].xyz, 0.2) {
    atomicOr(&control.halted, select(COLD_PISTON, RUNAWAY_CELL, sums[piston.first].w > 0.0));
  }
}

/** The change that half a step makes to a velocity. */
fn pistonDrag(piston: Piston, velocity: vec3f) -> vec3f {
  let rates = sums[piston.first].xyz;
  return growthOf(rates + perFreedom(piston, rates), sums[piston.first + 1u].xyz, -shape.timestep / 2.0) * velocity;
}

/** Half a step of the cell, and of what follows from its widths. */
fn stretchCell(piston: Piston) {
  let diagonal = sums[piston.first].xyz;
  let rest = sums[piston.first + 1u].xyz;
  let growth = growthOf(diagonal, rest, shape.timestep / 2.0);
  control.stretch += growth + growth * control.stretch;
  let whole = IDENTITY + control.stretch;
  let cofactors = mat3x3f(cross(whole[1], whole[2]), cross(whole[2], whole[0]), cross(whole[0], whole[1]));
  control.inverseStretch = transpose(cofactors) * (1.0 / determinant(whole));
  let normals = transpose(now.toFraction * control.inverseStretch);
  let inverseWidths = vec3f(length(normals[0]), length(normals[1]), length(normals[2])) * vec3f(vec3u(1u) << shape.openShift);
  let inRadii = sqrt(shape.radiusSquared) * inverseWidths;
  control.binReach = vec3i(min(vec3f(shape.bins), ceil(inRadii * vec3f(shape.bins))));
  control.images = select(vec3i(0), vec3i(floor(inRadii + 0.5)), shape.openShift == vec3u(0u));
}

/** How much closer a whole step's change of the cell may bring a pair. */
fn useSkin(piston: Piston) {
  let rates = vec2f(length(sums[piston.first].xyz), length(sums[piston.first + 1u].xyz));
  control.skinUsed += sqrt(shape.radiusSquared) * shape.timestep * length(rates);
}
