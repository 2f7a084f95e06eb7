// Every kernel but the pair loops, whose variants the build writes out for each file in pair/potentials.

export * from './formula/arrays';
export * from './formula/operators';
export { thermalize } from './integrate/langevin';
export { scaleVelocities, sumMotion } from './integrate/velocities';
export { drift, kick, kickAndDrift } from './integrate/verlet';
export { binParticles, layOutCandidates } from './neighbors/bins';
export { buildList, pruneList } from './neighbors/list';
export { findLeavers, mapPoints } from './particles/locate';
export { areForcesSane, fillZero, refreshLocalRows } from './particles/refresh';
export * from './particles/links';
export { gatherRows, removeRows } from './particles/rows';
export { findBorder, selectShadows } from './particles/shadows';
export { breakTiesById, sortByKey } from './particles/sort';
export { wordsToNormals } from './random/normal';
export { randomWords, setRandomKey } from './random/threefry';

/** The first byte that the kernels' own tables do not use. */
export function heapStart(): usize {
  return __heap_base;
}
