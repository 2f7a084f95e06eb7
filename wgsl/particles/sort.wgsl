// A counting sort by bin and then by id. Atomics hand out places within a bin in no fixed order; ranking by id
// afterwards makes the result the same on every run.

/** Bins that one thread adds up in the prefix sum. */
const RUN = 8u;
const BLOCK = GROUP * RUN;

// `sorting` holds each particle's bin, its place in that bin, the particles by bin, each bin's start within its
// block, and each block's start.
fn placeAt(index: u32) -> u32 { return shape.stride + index; }
fn memberAt(slot: u32) -> u32 { return 2u * shape.stride + slot; }
fn startAt(bin: u32) -> u32 { return 3u * shape.stride + bin; }
fn blockAt(block: u32) -> u32 { return startAt(blockCount() * BLOCK) + block; }

/** One bin after the real ones takes the particles that are removed. */
fn lostBin() -> u32 { return shape.bins.x * shape.bins.y * shape.bins.z; }
fn blockCount() -> u32 { return lostBin() / BLOCK + 1u; }

fn binStart(bin: u32) -> u32 {
  return sorting[startAt(bin)] + sorting[blockAt(bin / BLOCK)];
}

@compute @workgroup_size(GROUP)
fn binParticles(thread: Thread) {
  let index = indexOf(thread);
  if index >= control.count { return; }
  let high = state[HIGH * shape.stride + index];
  let low = state[LOW * shape.stride + index].xyz;
  var bin = binIndex(binOf(high.xyz, low));
  if isLost(high.xyz, low) {
    bin = lostBin();
    if shape.removesLost == 0u {
      atomicOr(&control.halted, LOST);
      blame(high.w);
    }
  }
  sorting[index] = bin;
  sorting[placeAt(index)] = atomicAdd(&binCounts[bin], 1u);
}

var<workgroup> scanned: array<u32, GROUP>;

/** The sum of `value` over the lanes before this one. */
fn sumBefore(lane: u32, value: u32) -> u32 {
  var sum = value;
  for (var reach = 1u; reach < GROUP; reach *= 2u) {
    scanned[lane] = sum;
    workgroupBarrier();
    if lane >= reach { sum += scanned[lane - reach]; }
    workgroupBarrier();
  }
  return sum - value;
}

/** Also clears the counts for the next sort. */
@compute @workgroup_size(GROUP)
fn scanBins(thread: Thread) {
  let block = groupOf(thread);
  let first = indexOf(thread) * RUN;
  // A surplus workgroup of a folded dispatch has no bins, but may not leave before the barriers.
  let end = select(first, first + RUN, block < blockCount());
  var total = 0u;
  for (var bin = first; bin < end; bin++) { total += atomicLoad(&binCounts[bin]); }
  var start = sumBefore(thread.lane, total);
  for (var bin = first; bin < end; bin++) {
    sorting[startAt(bin)] = start;
    start += atomicExchange(&binCounts[bin], 0u);
  }
  if thread.lane == GROUP - 1u && first < end { sorting[blockAt(block)] = start; }
}

/** One workgroup turns the blocks' totals into their starts. */
@compute @workgroup_size(GROUP)
fn scanBlocks(thread: Thread) {
  let share = (blockCount() + GROUP - 1u) / GROUP;
  let first = thread.lane * share;
  let end = min(first + share, blockCount());
  var total = 0u;
  for (var block = first; block < end; block++) { total += sorting[blockAt(block)]; }
  var start = sumBefore(thread.lane, total);
  for (var block = first; block < end; block++) {
    let size = sorting[blockAt(block)];
    sorting[blockAt(block)] = start;
    start += size;
  }
  if first < end && end == blockCount() {
    control.countBeforeSort = control.count;
    control.count = binStart(lostBin());
  }
}

@compute @workgroup_size(GROUP)
fn fillBins(thread: Thread) {
  let index = indexOf(thread);
  if index >= control.countBeforeSort { return; }
  sorting[memberAt(binStart(sorting[index]) + sorting[placeAt(index)])] = index;
}

@compute @workgroup_size(GROUP)
fn moveToSpare(thread: Thread) {
  let index = indexOf(thread);
  if index >= control.countBeforeSort || sorting[index] == lostBin() { return; }
  let id = state[HIGH * shape.stride + index].w;
  let first = binStart(sorting[index]);
  let end = binStart(sorting[index] + 1u);
  var place = first;
  for (var slot = first; slot < end; slot++) {
    place += u32(state[HIGH * shape.stride + sorting[memberAt(slot)]].w < id);
  }
  for (var plane = 0u; plane < shape.planes; plane++) {
    spare[plane * shape.stride + place] = state[plane * shape.stride + index];
  }
}

/** The host does not know on which steps a sort happens, so the two buffers cannot simply change roles. */
@compute @workgroup_size(GROUP)
fn moveFromSpare(thread: Thread) {
  let index = indexOf(thread);
  if index >= control.count { return; }
  for (var plane = 0u; plane < shape.planes; plane++) {
    state[plane * shape.stride + index] = spare[plane * shape.stride + index];
  }
  let window = windowOf(spare[HIGH * shape.stride + index].xyz, spare[LOW * shape.stride + index].xyz, now.windowShift);
  windows[index] = vec4u(window, spare[VELOCITY * shape.stride + index].w);
  motion[shape.stride + index] = vec4f(0.0);
  if arrayLength(&links) > FIRST_PLACE { links[FIRST_PLACE + spare[IMAGE * shape.stride + index].w] = index; }
}
