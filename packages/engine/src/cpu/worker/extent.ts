import { cellWidths, perAxis } from '@shadowbox/model';
import type { Domain } from './domain.ts';
import { fractionRows } from './geometry.ts';

/** Where the particles are along one cell vector, in fractions; and the least length that a partition's bins may span. */
export interface Extent {
  lower: number;
  upper: number;
  shortest: number;
}

/** About this many particles are looked at, however many there are. */
const SAMPLES = 256;

/** The three fractions of every `stride`-th particle of each partition, on all workers together. */
export function sampleFractions(domain: Domain, stride: number): Float64Array {
  const [a, b, c] = fractionRows(domain.cell, domain.dimension);
  const [x0, y0, z0] = domain.cell.origin;
  const fractions: number[] = [];
  for (const partition of domain.partitions) {
    const positions = domain.heap.view('f64', partition.at('position'), 3 * partition.owned);
    for (let row = 0; row < partition.owned; row += stride) {
      const x = positions[3 * row] - x0;
      const y = positions[3 * row + 1] - y0;
      const z = positions[3 * row + 2] - z0;
      fractions.push(a[0] * x + a[1] * y + a[2] * z, b[0] * x + b[1] * y + b[2] * z, c[0] * x + c[1] * y + c[2] * z);
    }
  }
  return domain.transport.gather(fractions);
}

/**
 * Along open axes, bins and local coordinates follow the particles, so that a cluster stays fast and accurate wherever it
 * drifts. Strays outside the cell are not followed: they would spoil both for the rest. All workers call this together.
 */
export function findExtents(domain: Domain, radius: number): (Extent | undefined)[] {
  const isOpen = perAxis((axis) => axis < domain.dimension && domain.cell.boundaries[axis] === 'open');
  if (!isOpen.includes(true) || domain.count === 0) return [];
  const fractions = sampleFractions(domain, Math.ceil(domain.count / SAMPLES));
  const widths = cellWidths(domain.cell);
  return isOpen.map((open, axis) => {
    if (!open) return undefined;
    const sorted = new Float64Array(fractions.length / 3);
    for (let place = 0; place < sorted.length; place++) sorted[place] = fractions[3 * place + axis];
    sorted.sort();
    const [least, low, high, most] = [0, 0.1, 0.9, 1].map((share) => sorted[Math.round(share * (sorted.length - 1))]);
    const lower = Math.max(least, Math.min(0, low - (high - low) / 2));
    const upper = Math.min(most, Math.max(1, high + (high - low) / 2));
    const shortest = radius / 2 / widths[axis];
    // Rounded outward, an extent seldom changes from one rebuild to the next.
    const grain = 2 ** Math.floor(Math.log2(Math.max(shortest, (upper - lower) / 16)));
    return { lower: Math.floor(lower / grain) * grain, upper: Math.ceil(upper / grain) * grain, shortest };
  });
}

/** The fractions between which a slab's bins lie. They never reach over a cut, though they may over an open face. */
export function slabSpan(cuts: readonly number[], slab: number, extent: Extent | undefined): [number, number] {
  if (!extent) return [cuts[slab], cuts[slab + 1]];
  const floor = slab === 0 ? -Infinity : cuts[slab];
  const ceiling = slab === cuts.length - 2 ? Infinity : cuts[slab + 1];
  const top = Math.min(ceiling, extent.upper);
  const lower = Math.max(floor, Math.min(extent.lower, top - extent.shortest));
  return [lower, Math.min(ceiling, Math.max(top, lower + extent.shortest))];
}
