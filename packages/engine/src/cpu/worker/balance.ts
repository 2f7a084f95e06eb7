// Load balance by counts. It looks only at the grid and the positions, so it does the same for any number of threads.
import { norm, perAxis } from '@shadowbox/model';
import { largestOf } from '../../backend.ts';
import { WIDEST_MIXED } from '../plan.ts';
import type { Domain } from './domain.ts';
import { sampleFractions } from './extent.ts';

/** Cuts move when the fullest partition has this much more than its share. */
const TOLERANCE = 1.06;
/** With fewer to a partition, chance alone would keep them moving. */
const FEWEST_PARTICLES = 200;
/** The share of a poor result that is still remembered at the next rebuild. */
const MEMORY = 0.98;
const SAMPLES = 4096;

/** Equal shares of the sorted fractions, as far as slabs between `narrowest` and `widest` allow. */
function quantileCuts(sorted: Float64Array, slabs: number, narrowest: number, widest: number): number[] {
  const cuts = [0];
  for (let slab = 1; slab < slabs; slab++) {
    const [before, left] = [cuts[slab - 1], slabs - slab];
    const middle = Math.floor((slab * sorted.length) / slabs);
    const wanted = (sorted[middle - 1] + sorted[middle]) / 2;
    cuts.push(Math.min(Math.max(wanted, before + narrowest, 1 - left * widest), before + widest, 1 - left * narrowest));
  }
  return [...cuts, 1];
}

export class Balancer {
  /** The fullest partition's particles over the mean. */
  imbalance = 1;
  readonly #domain: Domain;
  /** What the last move achieved; if that was not enough, another is tried only later, or once things have got worse. */
  #achieved = 1;

  constructor(domain: Domain) {
    this.#domain = domain;
  }

  /** All workers together, with the particles in their partitions. `migrate` puts them there again. */
  update(radius: number, migrate: () => void): void {
    const domain = this.#domain;
    const { grid, cell } = domain;
    this.#achieved = Math.min(1 + MEMORY * (this.#achieved - 1), this.#count());
    if (!domain.setup.balance || domain.count < FEWEST_PARTICLES * grid.count) return;
    if (this.imbalance < TOLERANCE * this.#achieved) return;
    const fractions = sampleFractions(domain, SAMPLES);
    domain.setCuts(
      perAxis((axis) => {
        const slabs = grid.shape[axis];
        const inRanges = radius / norm(cell.vectors[axis]);
        const widest = domain.isDouble ? 1 : Math.max(1 / slabs, 2 * WIDEST_MIXED * inRanges);
        const sorted = fractions.filter((_, index) => index % 3 === axis).sort();
        return quantileCuts(sorted, slabs, Math.min(1 / slabs, inRanges / 2), widest);
      }),
    );
    migrate();
    this.#achieved = this.#count();
  }

  #count(): number {
    const domain = this.#domain;
    const fullest = largestOf([...domain.collect(1, ({ owned }) => [owned])]);
    return (this.imbalance = (fullest * domain.grid.count) / domain.count || 1);
  }
}
