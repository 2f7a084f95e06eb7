/** Along each axis that is not periodic: -1 below the cell, 0 in it and 1 above. */
fn sideOf(high: vec3u) -> vec3i {
  let cells = bitcast<vec3i>(high ^ vec3u(0x80000000u)) >> ((vec3u(32u) - shape.openShift) & vec3u(31u));
  return select(sign(cells), vec3i(0), shape.openShift == vec3u(0u));
}

/** A particle on a fixed face, or within rounding of it, is not lost. */
fn isLost(high: vec3u, low: vec3u) -> bool {
  let inCell = windowOf(high, low, shape.openShift);
  let side = sideOf(high);
  let isOnFace = ((side > vec3i(0)) & (inCell == vec3u(0u))) | ((side < vec3i(0)) & (inCell == vec3u(0xffffffffu)));
  return any((shape.isFixed != vec3u(0u)) & (side != vec3i(0)) & !isOnFace);
}

/** A particle outside the cell counts in the outermost bin. There are at most 65,535 bins along an axis. */
fn binOf(high: vec3u, low: vec3u) -> vec3u {
  let fraction = windowOf(high, low, shape.openShift);
  let bin = ((fraction >> vec3u(16u)) * shape.bins + (((fraction & vec3u(0xffffu)) * shape.bins) >> vec3u(16u))) >> vec3u(16u);
  let side = sideOf(high);
  return select(select(bin, vec3u(0u), side < vec3i(0)), shape.bins - 1u, side > vec3i(0));
}

fn binIndex(bin: vec3u) -> u32 {
  return (bin.z * shape.bins.y + bin.y) * shape.bins.x + bin.x;
}
