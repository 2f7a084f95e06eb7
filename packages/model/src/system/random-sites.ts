import { compileFormula } from '../formula/evaluate.ts';
import { ParkMiller } from '../random/park-miller.ts';
import { combine, dot, minus, norm, perAxis, reciprocal, type Vector } from '../vector.ts';
import { cellWidths, toFractional, type Cell, type Dimension } from './cell.ts';
import { regionFormula } from './regions.ts';
import type { RandomSource } from './system.ts';

/** The first draws follow a small seed closely. LAMMPS drops this many, so the two place particles alike. */
const DISCARDED_DRAWS = 30;
const MOST_BINS = 2 ** 16;

/** Points in bins at least `distance` wide, so that only adjacent bins are searched for a close one. */
export class Crowd {
  readonly #cell: Cell;
  readonly #distance: number;
  readonly #binCounts: Vector;
  readonly #bins = new Map<number, number[]>();

  constructor(cell: Cell, dimension: Dimension, distance: number) {
    const widths = cellWidths(cell);
    this.#cell = cell;
    this.#distance = distance;
    this.#binCounts = perAxis((axis) =>
      axis < dimension ? Math.max(1, Math.min(MOST_BINS, Math.floor(widths[axis] / distance))) : 1,
    );
  }

  add(point: Vector): void {
    const fractions = toFractional(this.#cell, point);
    const key = this.#key(fractions, [0, 0, 0]);
    const bin = this.#bins.get(key);
    if (bin) bin.push(...fractions);
    else this.#bins.set(key, [...fractions]);
  }

  /** Takes out a point that was added. */
  remove(point: Vector): void {
    const fractions = toFractional(this.#cell, point);
    const bin = this.#bins.get(this.#key(fractions, [0, 0, 0]))!;
    bin.splice(
      bin.findIndex((_, start) => start % 3 === 0 && fractions.every((part, axis) => part === bin[start + axis])),
      3,
    );
  }

  isNear(point: Vector): boolean {
    const { vectors, boundaries } = this.#cell;
    const fractions = toFractional(this.#cell, point);
    for (let neighbor = 0; neighbor < 27; neighbor++) {
      const bin = this.#bins.get(
        this.#key(
          fractions,
          perAxis((axis) => (Math.floor(neighbor / 3 ** axis) % 3) - 1),
        ),
      );
      for (let start = 0; bin && start < bin.length; start += 3) {
        const apart = perAxis((axis) => {
          const difference = bin[start + axis] - fractions[axis];
          return boundaries[axis] === 'periodic' ? difference - Math.round(difference) : difference;
        });
        if (norm(combine(vectors, apart)) < this.#distance) return true;
      }
    }
    return false;
  }

  #key(fractions: Vector, offset: Vector): number {
    return this.#binCounts.reduce((key, count, axis) => {
      const index = Math.floor(fractions[axis] * count) + offset[axis];
      return key * count + (((index % count) + count) % count);
    }, 0);
  }
}

/** The rectangular box that points are drawn in: around the cell, and within the source's bounds. */
function drawingBox({ bounds }: RandomSource, { origin, vectors }: Cell): [Vector, Vector] {
  const corner = (axis: number, extreme: typeof Math.min): number =>
    origin[axis] + vectors.reduce((reach, vector) => reach + extreme(0, vector[axis]), 0);
  return [
    perAxis((axis) => Math.max(corner(axis, Math.min), bounds?.lower[axis] ?? -Infinity)),
    perAxis((axis) => Math.min(corner(axis, Math.max), bounds?.upper[axis] ?? Infinity)),
  ];
}

/** Draws points until one is in the cell, in the region and clear of the others; and so for each particle. */
export function* randomSites(source: RandomSource, cell: Cell, dimension: Dimension): Generator<Vector> {
  const { count, region, minimumDistance, occupied = [], attempts = 1000 } = source;
  const generator = new ParkMiller(source.seed ?? 1);
  for (let draw = 0; draw < DISCARDED_DRAWS; draw++) generator.uniform();
  const [lower, upper] = drawingBox(source, cell);
  const normals = reciprocal(cell.vectors).slice(0, dimension);
  let point: [number, number, number];
  const isInRegion = compileFormula(region ? regionFormula(region) : 1, (leaf) => {
    const axis = 'symbol' in leaf ? 'xyz'.indexOf(leaf.symbol) : -1;
    return () => point[axis];
  });
  const isInCell = (normal: Vector): boolean => {
    const fraction = dot(normal, minus(point, cell.origin));
    return fraction >= 0 && fraction < 1;
  };
  const crowd = minimumDistance ? new Crowd(cell, dimension, minimumDistance) : undefined;
  for (let start = 0; start < occupied.length; start += 3) crowd?.add(perAxis((axis) => occupied[start + axis]));
  for (let particle = 0; particle < count; particle++) {
    for (let attempt = 0; attempt < attempts; attempt++) {
      point = perAxis((axis) => lower[axis] + generator.uniform() * (upper[axis] - lower[axis]));
      if (dimension === 2) point[2] = 0;
      if (!isInRegion() || !normals.every(isInCell) || crowd?.isNear(point)) continue;
      crowd?.add(point);
      yield point;
      break;
    }
  }
}
