// Reductions, as trees of a fixed shape: they give the same bits on every run, and assume no subgroup size.

const SUM = 0u;
const SMALLEST = 1u;
const LARGEST = 2u;

fn neutral(mode: u32) -> vec4f {
  return vec4f(select(select(0.0, 3e38, mode == SMALLEST), -3e38, mode == LARGEST));
}

fn combined(mode: u32, a: vec4f, b: vec4f) -> vec4f {
  if mode == SUM { return a + b; }
  return select(max(a, b), min(a, b), mode == SMALLEST);
}

var<workgroup> lanes: array<vec4f, GROUP>;

/** The result is lane 0's. */
fn reduceGroup(mode: u32, lane: u32, value: vec4f) -> vec4f {
  var result = value;
  for (var half = GROUP / 2u; half > 0u; half /= 2u) {
    if lane >= half && lane < 2u * half { lanes[lane] = result; }
    workgroupBarrier();
    if lane < half { result = combined(mode, result, lanes[lane + half]); }
  }
  workgroupBarrier();
  return result;
}

fn groupCount() -> u32 {
  return (shape.stride + GROUP - 1u) / GROUP;
}

/** Every lane of a workgroup must call this. `term` numbers the vectors of one reduction. */
fn storePartial(mode: u32, thread: Thread, term: u32, value: vec4f) {
  let result = reduceGroup(mode, thread.lane, value);
  let group = chunk.first / GROUP + groupOf(thread);
  if thread.lane == 0u && group < groupCount() {
    sums[shape.firstPartial + term * groupCount() + group] = result;
  }
}

/** One workgroup reduces the partial results of `terms` vectors to `sums[first]` and those after it. */
fn finishReduction(mode: u32, lane: u32, first: u32, terms: u32) {
  for (var term = 0u; term < terms; term++) {
    var value = neutral(mode);
    for (var group = lane; group < groupCount(); group += GROUP) {
      value = combined(mode, value, sums[shape.firstPartial + term * groupCount() + group]);
    }
    let result = reduceGroup(mode, lane, value);
    if lane == 0u { sums[first + term] = result; }
  }
}
