// `links` holds where each table starts (0 if there is none), each host row's present index, and the tables.
// A table has the start of each host row's items, one more for the end, and the items.

const NEAR_TABLE = 0u;
const FIRST_PLACE = 8u;
/** A list entry has the number of bonds between the two in its top bits. */
const LEVEL_SHIFT = 30u;
const INDEX_BITS = 0x3fffffffu;

fn hostRowOf(index: u32) -> u32 {
  return state[IMAGE * shape.stride + index].w;
}

/** Where a particle's items start and end. */
fn itemsOf(table: u32, index: u32) -> vec2u {
  if links[table] == 0u { return vec2u(0u); }
  let start = links[table] + hostRowOf(index);
  return vec2u(links[start], links[start + 1u]);
}

/** The top bits for a list entry. The near table's items are entries whose index is a host row. */
fn levelBits(items: vec2u, other: u32) -> u32 {
  for (var item = items.x; item < items.y; item++) {
    if (links[item] & INDEX_BITS) == hostRowOf(other) { return links[item] & ~INDEX_BITS; }
  }
  return 0u;
}

/** From one member to another, by host row. Bonds may be longer than a window, so this takes all 64 bits. */
fn between(start: u32, end: u32) -> vec3f {
  let first = links[FIRST_PLACE + start];
  let second = links[FIRST_PLACE + end];
  if max(first, second) >= control.count || hostRowOf(first) != start || hostRowOf(second) != end {
    atomicOr(&control.halted, BAD_FORCE);
  }
  let low = state[LOW * shape.stride + second].xyz - state[LOW * shape.stride + first].xyz;
  let borrow = vec3u(low > state[LOW * shape.stride + second].xyz);
  let high = state[HIGH * shape.stride + second].xyz - state[HIGH * shape.stride + first].xyz - borrow + (low >> vec3u(31u));
  let fractions = (vec3f(bitcast<vec3i>(high)) + vec3f(bitcast<vec3i>(low)) / TWO_TO_32) * vec3f(vec3u(1u) << shape.openShift);
  return stretched(now.vectors * fractions / TWO_TO_32);
}
