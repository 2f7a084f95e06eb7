// The bins of `assembly/neighbors/bins.ts`. Every worker works out the same ones for any partition, so that a sender
// can bin the shadows it sends, and both ends of a pair agree on which of them lists it.
import {
  AXES,
  SimulationError,
  cellWidths,
  dot,
  norm,
  perAxis,
  scaled,
  type Matrix,
  type Vector,
} from '@shadowbox/model';
import type { Domain } from './domain.ts';
import { MAP_BYTES, affineMap, fractionRows } from './geometry.ts';
import type { Block } from './heap.ts';
import type { Partition } from './partition.ts';

/** Bins along one cell vector of one partition: `before` for shadows, `inside`, then `after` for shadows. */
interface AxisBins {
  before: number;
  inside: number;
  after: number;
  total: number;
  /** Across a bin, between its faces. */
  width: number;
}

const STENCIL_HEADER_BYTES = 112;

export class Bins {
  /** Lists and shells reach this much further than they must, so that rounding to f32 never drops a pair. */
  readonly margin: number;
  readonly #domain: Domain;
  readonly #fractionRows: Matrix;
  /** The cell vectors in the kernels' order; pillars run along the last. */
  readonly #order: Vector;
  /** By cell vector, then by slab. */
  readonly #axes: AxisBins[][];

  constructor(domain: Domain, listRadius: number, isFullShell: boolean) {
    const { cell, grid, dimension } = domain;
    const across = cellWidths(cell);
    const active = AXES.slice(0, dimension);
    const spans = AXES.map((axis) =>
      Array.from({ length: grid.shape[axis] }, (_, slab) => domain.spanOf(axis, slab)).map(
        ([lower, upper]) => upper - lower,
      ),
    );
    const widths = perAxis((axis) => across[axis] * spans[axis].reduce((sum, span) => sum + span));
    const extent = active.reduce(
      (sum: number, axis) => sum + Math.max(...spans[axis]) * norm(cell.vectors[axis]),
      listRadius,
    );
    this.margin = extent * 2 ** -21;
    const radius = listRadius + this.margin;
    const periods = active.map((axis) => (cell.boundaries[axis] === 'periodic' ? across[axis] : Infinity));
    if (!(extent < 1e15 * listRadius && this.margin < 8 * Math.max(listRadius, Math.min(...periods)))) {
      const { step } = domain;
      throw new SimulationError(
        `Step ${step}: the cell is ${extent.toPrecision(2)} long, too long to find neighbours in. Check whatever changes it.`,
        { step },
      );
    }
    this.#domain = domain;
    this.#fractionRows = fractionRows(cell, dimension);
    this.#order = dimension === 3 ? [0, 1, 2] : [0, 2, 1];

    // Pillars are half a radius wide and bins an eighth high, unless that makes many more bins than particles.
    const along = this.#order[2];
    const targets = perAxis((axis) => radius / (axis === along ? 8 : 2));
    const binCount = (): number =>
      active.reduce((count: number, axis) => count * Math.max(1, widths[axis] / targets[axis]), 1);
    while (binCount() > 12 * domain.count + 4096) {
      const isFlat = targets[along] < targets[0];
      for (const axis of AXES) if (axis === along || !isFlat) targets[axis] *= 1.125;
    }
    this.#axes = AXES.map((axis) =>
      spans[axis].map((span) => {
        if (axis >= dimension) return { before: 0, inside: 1, after: 0, total: 1, width: 0 };
        const length = span * across[axis];
        const inside = Math.max(1, Math.floor(length / targets[axis]));
        const hasNeighbors = cell.boundaries[axis] === 'periodic' || grid.shape[axis] > 1;
        const after = Math.min(Math.ceil((radius * inside) / length), hasNeighbors ? Infinity : inside - 1);
        const before = axis === 0 && !isFullShell ? 0 : after;
        return { before, inside, after, total: before + inside + after, width: length / inside };
      }),
    );
  }

  #of(slabs: Vector): AxisBins[] {
    return this.#order.map((axis) => this.#axes[axis][slabs[axis]]);
  }

  /** Gives a partition its `$binning` and its sizes. */
  equip(partition: Partition): void {
    const [first, second, third] = this.#of(partition.slabs);
    this.writeBinning(partition.get('$binning'), 0, partition.slabs);
    partition.bins = { pillars: first.total * second.total, binsPerPillar: third.total + 1 };
  }

  /** The binning, in the partition at `slabs`, of particles from `steps` slabs away that are moved by `image` cell vectors. */
  writeBinning(block: Block, at: number, slabs: Vector, steps: Vector = [0, 0, 0], image: Vector = [0, 0, 0]): void {
    const { cell } = this.#domain;
    const bins = this.#of(slabs);
    const spans = this.#order.map((axis) => this.#domain.spanOf(axis, slabs[axis]));
    const scale = perAxis((place) => bins[place].inside / (spans[place][1] - spans[place][0]));
    const rows = perAxis((place) => scaled(this.#fractionRows[this.#order[place]], scale[place]));
    const offset = perAxis(
      (place) => (image[this.#order[place]] - spans[place][0]) * scale[place] + bins[place].before,
    );
    // Which side a particle is on follows from who owns it, never from a rounded coordinate.
    const ranges = bins.map(({ before, inside, total }, place) => {
      const side = Math.sign(steps[this.#order[place]]);
      const edges = [0, before, before + inside, total];
      return [edges[side + 1], edges[side + 2] - 1];
    });
    const binsPerPillar = bins[2].total + 1;
    block.write('f64', affineMap(cell.origin, rows, offset), at);
    block.write('f32', [...ranges.map(([first]) => first), 0, ...ranges.map(([, last]) => last), 0], at + MAP_BYTES);
    block.write('i32', [bins[1].total * binsPerPillar, binsPerPillar, 1, 0], at + MAP_BYTES + 32);
  }

  /** Writes the stencil of `assembly/neighbors/list.ts` and returns its number of groups. */
  writeStencil(block: Block, slabs: Vector, listRadius: number, isFull: boolean): number {
    const [first, second, third] = this.#of(slabs);
    const radius = listRadius + this.margin;
    // Gaps are measured along the faces' normals. Their squares add up to at most λ r², where λ, the largest
    // eigenvalue of the matrix of the normals' cosines, is at most its largest absolute row sum.
    const normals = this.#fractionRows.slice(0, this.#domain.dimension).map((row) => scaled(row, 1 / norm(row)));
    const slant = Math.max(
      ...normals.map((normal) => normals.reduce((sum, other) => sum + Math.abs(dot(normal, other)), 0)),
    );
    const header = [
      radius ** 2,
      slant * radius ** 2,
      first.width,
      second.width,
      1 / third.width,
      radius / third.width,
      third.total,
    ];
    block.write(
      'f32',
      header.flatMap((value) => [value, value, value, value]),
    );

    const pillars: number[][] = [];
    for (let ahead = isFull ? -first.before : 0; ahead <= first.after; ahead++) {
      for (let aside = ahead === 0 && !isFull ? 1 : -second.after; aside <= second.after; aside++) {
        const gap = Math.hypot(
          Math.max(0, Math.abs(ahead) - 1) * first.width,
          Math.max(0, Math.abs(aside) - 1) * second.width,
        );
        if (gap ** 2 < slant * radius ** 2)
          pillars.push([ahead, aside, 4 * (ahead * second.total + aside) * (third.total + 1)]);
      }
    }
    while (pillars.length % 4 !== 0) pillars.push([1e9, 0, 0]);
    for (let start = 0; start < pillars.length; start += 4) {
      const group = pillars.slice(start, start + 4);
      const offset = STENCIL_HEADER_BYTES + 12 * start;
      block.write('f32', [...group.map((pillar) => pillar[0]), ...group.map((pillar) => pillar[1])], offset);
      block.write(
        'i32',
        group.map((pillar) => pillar[2]),
        offset + 32,
      );
    }
    return pillars.length / 4;
  }
}
