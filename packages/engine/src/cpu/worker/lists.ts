import { rowBytes, type Column } from '@shadowbox/model';
import { largestOf } from '../../backend.ts';
import { expectedNeighbors } from '../plan.ts';
import type { Bins } from './bins.ts';
import type { Domain } from './domain.ts';
import { PARTICLES_PER_CALL } from './kernels.ts';
import type { Partition } from './partition.ts';

/** Each row's bin, and after `buildList` its slot among the candidates. */
export const BIN_COLUMN: Column = { name: '$bin', type: 'i32' };

/** A list's block. The block of the same name and `Ends` says where each particle's entries end. */
export type ListName = '$list' | '$fullList' | `$list${1 | 2 | 3}`;
export const HALF_LIST = '$list';
export const FULL_LIST = '$fullList';

/** Sorts a partition's own particles by bin and then by id, and notes where each stands. */
export function sortParticles(domain: Domain, partition: Partition): void {
  const { kernels, scratch, heap } = domain;
  const { owned } = partition;
  const { pillars, binsPerPillar } = partition.bins;
  const keys = scratch.get('keys').reserve(4 * owned);
  const order = scratch.get('order').reserve(4 * owned);
  const starts = scratch.get('starts').reserve(4 * (pillars * binsPerPillar + 4));
  kernels.binParticles(partition.at('position'), 0, owned, partition.at('$binning'), keys);
  kernels.sortByKey(keys, owned, pillars * binsPerPillar, starts, order);
  kernels.breakTiesById(order, owned, keys, partition.at('id'));
  kernels.gatherRows(partition.get(BIN_COLUMN.name).reserve(4 * owned), keys, order, owned, 4);
  const listPosition = partition.get('$listPosition');
  partition.reorder(domain.setup.columns, order, listPosition);
  heap.copy(listPosition.reserve(24 * owned), partition.at('position'), 24 * owned);
}

/** Fills the lists that have a radius, once own particles and shadows have their `$local` rows and their bins. */
export function buildLists(
  domain: Domain,
  partition: Partition,
  bins: Bins,
  radii: { half: number; full: number },
): void {
  const { kernels, scratch, heap, isDouble } = domain;
  const { owned, rows } = partition;
  const { pillars, binsPerPillar } = partition.bins;
  const stride = 4 * (rows + 3 * pillars + 4);
  const candidates = scratch.get('candidates').reserve(4 * stride);
  const starts = scratch.get('starts').reserve(4 * (pillars * binsPerPillar + 4));
  const slots = partition.at(BIN_COLUMN.name);
  kernels.layOutCandidates(
    isDouble,
    partition.at('$local'),
    slots,
    owned,
    rows,
    pillars,
    binsPerPillar,
    starts,
    candidates,
    stride,
  );

  const dummy = owned * rowBytes(domain.workingColumn('$local'));
  partition.longestList = partition.entriesPerParticle = 0;
  for (const [name, radius] of [
    [HALF_LIST, radii.half],
    [FULL_LIST, radii.full],
  ] as const) {
    if (radius === 0) continue;
    const isFull = name === FULL_LIST;
    const stencil = scratch.get('stencil');
    const groups = bins.writeStencil(stencil, partition.slabs, radius, isFull);
    const notes = scratch.get('notes').reserve(stride + 16 * groups);
    const ends = partition.get(`${name}Ends`).reserve(4 * (owned + 1));
    const list = partition.get(name);
    if (list.capacity < 0)
      list.reserve(
        4 * owned * ((isFull ? 2 : 1) * expectedNeighbors(domain.setup, domain.cell, domain.count, radius) + 4) + 1024,
      );
    heap.i32[ends / 4] = 0;
    for (let first = 0; first < owned;) {
      const last = Math.min(owned, first + PARTICLES_PER_CALL);
      first = kernels.buildList(
        isFull,
        partition.at('position'),
        slots,
        first,
        last,
        partition.at('$binning'),
        stencil.address,
        groups,
        starts,
        candidates,
        stride,
        notes,
        dummy,
        isDouble ? 7 : 15,
        list.address,
        list.capacity,
        ends,
      );
      if (first < last) list.reserve(list.capacity * 1.25 + 1024, heap.i32[ends / 4 + first] >>> 0);
    }
    partition.entriesPerParticle += (heap.i32[ends / 4 + owned] >>> 0) / 4 / owned;
    partition.longestList = Math.max(partition.longestList, kernels.longestList(ends, owned));
  }
}

/**
 * The squared list radius of each pair of types, if lists should be cut down to them exactly: when cutoffs differ, and
 * when a run in double may keep its lists too long, so that it misses the very pairs that an exact list would.
 */
export function exactListRadii({ setup, isDouble }: Domain): number[] | undefined {
  const { skin, every, delay, check } = setup.neighbors;
  const cutoffs = new Array<number>(setup.types.length ** 2).fill(0);
  for (const { force } of setup.forces) {
    if ('cutoffs' in force) force.cutoffs.forEach((cutoff, pair) => (cutoffs[pair] = Math.max(cutoffs[pair], cutoff)));
  }
  const range = largestOf(cutoffs);
  if (range === 0) return undefined;
  const mayBeStale = every > 1 || delay > 1 || !check;
  if (cutoffs.every((cutoff) => cutoff === range) && !(isDouble && mayBeStale)) return undefined;
  return cutoffs.map((cutoff) => (cutoff > 0 ? (cutoff + skin) ** 2 : -1));
}
