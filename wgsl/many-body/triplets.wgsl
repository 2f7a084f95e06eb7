// Without atomics, each atom works out what its own energy does to each neighbour, and what each neighbour's does to it.
// That reads the neighbours' lists, so all lists must be in one binding. Each potential has its `pullOnArm`.

struct Triplets {
  range: f32,
  /** Rows of the tables: each type's element or -1, and four for each three elements. */
  elements: u32,
  entries: u32,
  elementCount: u32,
}

/** A centre's neighbour. One that is out of range has the element -1. */
struct Arm {
  index: u32,
  element: i32,
  direction: vec3f,
  distance: f32,
}

fn armAt(triplets: Triplets, centre: u32, place: u32) -> Arm {
  let visit = visitAt(centre, place);
  if visit.distanceSquared >= triplets.range * triplets.range { return Arm(0u, -1, vec3f(0.0), 0.0); }
  let distance = sqrt(visit.distanceSquared);
  return Arm(visit.index, elementOf(triplets.elements, visit.kind), -visit.difference / distance, distance);
}

/** Whether `other` is a further neighbour; in a small cell it may be another image of the same atom. */
fn isFurther(other: Arm, arm: Arm) -> bool {
  let apart = distance(other.direction * other.distance, arm.direction * arm.distance);
  return other.element >= 0 && (other.index != arm.index || apart > 0.01 * arm.distance);
}

fn entryOf(triplets: Triplets, i: i32, j: i32, k: i32) -> u32 {
  return triplets.entries + 4u * ((u32(i) * triplets.elementCount + u32(j)) * triplets.elementCount + u32(k));
}

/** The gradient, by the arm's atom, of the cosine between it and another arm. */
fn cosineGradient(arm: Arm, other: Arm) -> vec3f {
  return (other.direction - dot(arm.direction, other.direction) * arm.direction) / arm.distance;
}
