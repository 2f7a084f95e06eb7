import { perAxis, type Slabs, type Vector } from '@shadowbox/model';

/** For each cell vector, the fractions at which the cell is cut, from 0 to 1. */
export type Cuts = readonly [readonly number[], readonly number[], readonly number[]];

export function cutsOf(slabs: readonly Slabs[]): Cuts {
  return perAxis((axis) => {
    const along = slabs[axis];
    return typeof along === 'number' ? Array.from({ length: along + 1 }, (_, cut) => cut / along) : [0, ...along, 1];
  });
}

/** The partitions, numbered with the last axis fastest. Each worker owns a run of consecutive ones. */
export class Grid {
  readonly cuts: Cuts;
  readonly shape: Vector;
  readonly count: number;
  readonly #workers: number;

  constructor(cuts: Cuts, workers: number) {
    this.cuts = cuts;
    this.shape = perAxis((axis) => cuts[axis].length - 1);
    this.count = this.shape[0] * this.shape[1] * this.shape[2];
    this.#workers = workers;
  }

  indexOf(slabs: readonly number[]): number {
    return (slabs[0] * this.shape[1] + slabs[1]) * this.shape[2] + slabs[2];
  }

  slabsOf(index: number): Vector {
    const [, second, third] = this.shape;
    return [Math.floor(index / (second * third)), Math.floor(index / third) % second, index % third];
  }

  ownerOf(index: number): number {
    return Math.floor((index * this.#workers) / this.count);
  }

  ownedBy(worker: number): number[] {
    const first = Math.ceil((worker * this.count) / this.#workers);
    const end = Math.ceil(((worker + 1) * this.count) / this.#workers);
    return Array.from({ length: end - first }, (_, offset) => first + offset);
  }

  /** The widest slab along an axis, as a fraction of the cell. */
  widestSlab(axis: number): number {
    const cuts = this.cuts[axis];
    return Math.max(...cuts.slice(1).map((cut, slab) => cut - cuts[slab]));
  }
}
