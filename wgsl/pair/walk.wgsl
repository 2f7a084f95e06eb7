// A particle's neighbours one by one, with each of their images in a small cell.

struct Visit {
  index: u32,
  kind: u32,
  /** How many bonds away it is, from 1 to 3; else 0. */
  level: u32,
  /** From it to the particle whose list this is. */
  difference: vec3f,
  distanceSquared: f32,
}

fn visitCount(row: u32) -> u32 {
  return list[row] * u32(imageCount());
}

/** A particle that meets itself finds that far away. */
fn visitAt(row: u32, place: u32) -> Visit {
  let index = chunk.first + row;
  var slot = place;
  var shift = vec3f(0.0);
  var isNearest = true;
  if any(imageReach() != vec3i(0)) {
    let image = i32(place) % imageCount();
    slot = place / u32(imageCount());
    shift = imageShift(image);
    isNearest = image == imageCount() / 2;
  }
  let entry = list[(slot + 1u) * chunk.size + row];
  let neighbor = entry & INDEX_BITS;
  let other = windows[neighbor];
  let difference = separation(windows[index], other) + shift;
  let distanceSquared = select(dot(difference, difference), 1e30, neighbor == index && isNearest);
  return Visit(neighbor, other.w, select(0u, entry >> LEVEL_SHIFT, isNearest), difference, distanceSquared);
}

/** Adds a pair's force, and half of its energy and virial. `pair` is F/r and the energy. */
fn addPair(tally: ptr<function, Tally>, visit: Visit, pair: vec2f) {
  let force = pair.x * visit.difference;
  (*tally).force += force;
  (*tally).energy += 0.5 * pair.y;
  addVirial(tally, visit.difference, 0.5 * force);
}
