// Threefry-4x32 with 20 rounds (Salmon, Moraes, Dror and Shaw, SC11).

/** Two mixes side by side: words x and z take in y and w, which are then rotated and changed by them. */
fn threefryRound(words: vec4u, bits: vec2u) -> vec4u {
  let sums = words.xz + words.yw;
  let mixed = ((words.yw << bits) | (words.yw >> (vec2u(32u) - bits))) ^ sums;
  // The next round pairs them the other way; after an even number of rounds all are back in place.
  return vec4u(sums.x, mixed.y, sums.y, mixed.x);
}

fn randomWords(counter: vec4u, key: vec4u) -> vec4u {
  var schedule = key;
  var waiting = 0x1bd11bdau ^ key.x ^ key.y ^ key.z ^ key.w;
  var words = counter + schedule;
  for (var injection = 1u; injection <= 5u; injection++) {
    let isOdd = injection % 2u == 1u;
    words = threefryRound(words, select(vec2u(6u, 20u), vec2u(10u, 26u), isOdd));
    words = threefryRound(words, select(vec2u(17u, 11u), vec2u(11u, 21u), isOdd));
    words = threefryRound(words, select(vec2u(25u, 10u), vec2u(13u, 27u), isOdd));
    words = threefryRound(words, select(vec2u(18u, 20u), vec2u(23u, 5u), isOdd));
    let leaving = schedule.x;
    schedule = vec4u(schedule.yzw, waiting);
    waiting = leaving;
    words += schedule + vec4u(0u, 0u, 0u, injection);
  }
  return words;
}
