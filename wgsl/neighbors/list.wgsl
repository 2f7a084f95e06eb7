// A full list: each particle has all its neighbours, so forces need no atomics. A neighbour is listed once, however many
// of its images are in reach; in a cell that small a particle may be its own neighbour.

fn isInReach(difference: vec3f, isItself: bool) -> bool {
  if all(imageReach() == vec3i(0)) { return !isItself && dot(difference, difference) < shape.radiusSquared; }
  for (var image = 0; image < imageCount(); image++) {
    let shifted = difference + imageShift(image);
    if dot(shifted, shifted) < shape.radiusSquared { return true; }
  }
  return false;
}

/** Windows repeat, and a wide bin can hold particles that are whole windows apart. */
fn sharesWindow(own: vec3u, other: vec3u) -> bool {
  return all(bitcast<vec3u>(abs(bitcast<vec3i>(own - other))) <= (vec3u(0x80000000u) >> now.windowShift));
}

@compute @workgroup_size(GROUP)
fn buildList(thread: Thread) {
  let row = indexOf(thread);
  let index = chunk.first + row;
  if row >= chunk.size || index >= control.count { return; }
  let own = windows[index];
  let high = state[HIGH * shape.stride + index].xyz;
  let bins = vec3i(shape.bins);
  let home = vec3i(binOf(high, state[LOW * shape.stride + index].xyz));

  // The bins to visit are `span` from `first` on, going round a periodic axis at most once.
  let isPeriodic = shape.openShift == vec3u(0u);
  let lowest = select(max(home - binReach(), vec3i(0)), home - binReach(), isPeriodic);
  let highest = select(min(home + binReach(), bins - 1), home + binReach(), isPeriodic);
  let span = min(highest - lowest + 1, bins);
  let first = select((lowest + bins) % bins, vec3i(0), span == bins);

  let near = itemsOf(NEAR_TABLE, index);
  var length = 0u;
  for (var run = 0; run < 2 * span.y * span.z; run++) {
    // Bins along x are contiguous: one run up to the face, and one after it.
    let line = run / 2;
    let start = binIndex(vec3u(vec3i(0, first.y + line % span.y, first.z + line / span.y) % bins));
    let lower = select(first.x, 0, run % 2 == 1);
    let upper = select(min(first.x + span.x, bins.x), first.x + span.x - bins.x, run % 2 == 1);
    if upper <= lower { continue; }
    let end = binStart(start + u32(upper));
    for (var other = binStart(start + u32(lower)); other < end; other++) {
      if isInReach(separation(own, windows[other]), other == index) && sharesWindow(high, state[HIGH * shape.stride + other].xyz) {
        length++;
        if length <= chunk.slots { list[length * chunk.size + row] = other | levelBits(near, other); }
      }
    }
  }
  list[row] = length;
  if length > chunk.slots {
    atomicMax(&control.neededSlots, length);
    atomicOr(&control.halted, LIST_FULL);
  }
}
