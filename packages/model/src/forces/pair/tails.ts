import type { Dimension } from '../../system/cell.ts';

export interface Tail {
  energy: number;
  virial: number;
}

/**
 * `integral` is that of u(r) r^(d-1) from the cutoff on. By parts, that of -r u'(r) r^(d-1) is cutoff^d u(cutoff) plus
 * d times it.
 */
export function tailOf(cutoff: number, energyAtCutoff: number, integral: number, dimension: Dimension): Tail {
  const surface = (dimension === 3 ? 4 : 2) * Math.PI;
  return {
    energy: surface * integral,
    virial: surface * (cutoff ** dimension * energyAtCutoff + dimension * integral),
  };
}

/** The energy, and the trace of the virial, that lie beyond the cutoffs: half the sum over types of Ni Nj / V times the pair's. */
export function tailCorrection(tails: readonly Tail[], countByType: readonly number[], volume: number): Tail {
  const total = { energy: 0, virial: 0 };
  tails.forEach((tail, index) => {
    const pairs = countByType[Math.floor(index / countByType.length)] * countByType[index % countByType.length];
    total.energy += (pairs / 2 / volume) * tail.energy;
    total.virial += (pairs / 2 / volume) * tail.virial;
  });
  return total;
}
