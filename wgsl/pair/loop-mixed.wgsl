// One loop for all pair forces. The host supplies `PAIR_FORCES`, their number, and `evaluatePair`, which calls each
// one's potential and truncation. Whatever a kernel does not use of the result, the compiler leaves out.

struct PairSums {
  force: vec3f,
  /** The virial's xx, yy, zz and xy, xz, yz, and the energies: this particle's half of each pair. */
  diagonal: vec3f,
  offDiagonal: vec3f,
  energies: array<f32, PAIR_FORCES>,
}

fn addPair(sums: ptr<function, PairSums>, difference: vec3f, ownType: u32, otherType: u32) {
  let force = difference * evaluatePair(dot(difference, difference), ownType, otherType, sums);
  (*sums).force += force;
  (*sums).diagonal += 0.5 * force * difference;
  (*sums).offDiagonal += 0.5 * force.xxy * difference.yzz;
}

fn sumPairs(row: u32) -> PairSums {
  let index = chunk.first + row;
  let own = windows[index];
  let length = list[row];
  var sums = PairSums();
  if all(now.images == vec3i(0)) {
    for (var slot = 1u; slot <= length; slot++) {
      let neighbor = list[slot * chunk.size + row];
      let other = windows[neighbor];
      // A cell that is growing may have listed the particle's own image.
      if neighbor != index { addPair(&sums, separation(own, other), own.w, other.w); }
    }
    return sums;
  }
  for (var slot = 1u; slot <= length; slot++) {
    let neighbor = list[slot * chunk.size + row];
    let other = windows[neighbor];
    for (var image = 0; image < imageCount(); image++) {
      if neighbor != index || image != imageCount() / 2 {
        addPair(&sums, separation(own, other) + imageShift(image), own.w, other.w);
      }
    }
  }
  return sums;
}
