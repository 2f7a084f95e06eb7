// Two passes: each atom sums its density and keeps dF/dρ, and then pairs feel both atoms' slopes.

/** Cubics on an even grid, for several functions in a row. */
struct EvenTables {
  first: u32,
  intervals: u32,
  inverseStep: f32,
}

struct Metal {
  cutoff: f32,
  /** The row at which each type's element, or -1, starts. */
  elements: u32,
  elementCount: u32,
  /** The A of F = -A √ρ, where there are no tables of F. */
  rootFactor: f32,
  densities: EvenTables,
  pairs: EvenTables,
  embedding: EvenTables,
  /** Where dF/dρ is kept. */
  slot: u32,
}

/** A function's value and slope. Past its end a table keeps its last ones. */
fn lookUp(functions: EvenTables, which: u32, x: f32) -> vec2f {
  let place = min(x * functions.inverseStep, f32(functions.intervals));
  let row = clamp(floor(place), 0.0, f32(functions.intervals - 1u));
  return cubic(tables[functions.first + which * functions.intervals + u32(row)], place - row) * vec2f(1.0, functions.inverseStep);
}

fn elementOf(first: u32, kind: u32) -> i32 {
  return i32(tableNumber(first, kind));
}

/** F and dF/dρ. */
fn embed(metal: Metal, row: u32) -> vec2f {
  let own = elementOf(metal.elements, windows[chunk.first + row].w);
  if own < 0 { return vec2f(0.0); }
  var density = 0.0;
  for (var place = 0u; place < visitCount(row); place++) {
    let visit = visitAt(row, place);
    let other = elementOf(metal.elements, visit.kind);
    if other < 0 || visit.distanceSquared >= metal.cutoff * metal.cutoff { continue; }
    density += lookUp(metal.densities, u32(other) * metal.elementCount + u32(own), sqrt(visit.distanceSquared)).x;
  }
  if metal.embedding.intervals == 0u {
    return select(vec2f(0.0), -metal.rootFactor * vec2f(sqrt(density), 0.5 / sqrt(density)), density > 0.0);
  }
  // Beyond the table F goes on in a straight line.
  let both = lookUp(metal.embedding, u32(own), density);
  return vec2f(both.x + both.y * max(0.0, density - f32(metal.embedding.intervals) / metal.embedding.inverseStep), both.y);
}

fn embeddedForces(metal: Metal, row: u32) -> Tally {
  var tally = Tally();
  let index = chunk.first + row;
  let own = elementOf(metal.elements, windows[index].w);
  if own < 0 { return tally; }
  for (var place = 0u; place < visitCount(row); place++) {
    let visit = visitAt(row, place);
    let other = elementOf(metal.elements, visit.kind);
    if other < 0 || visit.distanceSquared >= metal.cutoff * metal.cutoff { continue; }
    let distance = sqrt(visit.distanceSquared);
    let inward = u32(other) * metal.elementCount + u32(own);
    let outward = u32(own) * metal.elementCount + u32(other);
    let product = lookUp(metal.pairs, inward, distance);
    let energy = product.x / distance;
    let slope = (product.y - energy) / distance
      + loadExtra(index, metal.slot) * lookUp(metal.densities, inward, distance).y
      + loadExtra(visit.index, metal.slot) * lookUp(metal.densities, outward, distance).y;
    addPair(&tally, visit, vec2f(-slope / distance, energy));
  }
  return tally;
}
