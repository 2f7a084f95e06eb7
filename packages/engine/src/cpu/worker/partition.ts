import { rowBytes, type Column, type TopologyKind, type Vector } from '@shadowbox/model';
import { Blocks, type Block, type Heap } from './heap.ts';
import type { Address, Kernels } from './kernels.ts';

/**
 * The particles of one partition, a block for each column. Rows are its own particles, one dummy, then its shadows.
 * Beside the stored columns it has working ones, whose names start with `$`, that a rebuild fills anew.
 */
export class Partition extends Blocks {
  readonly index: number;
  /** Its place in the grid. */
  readonly slabs: Vector;
  owned = 0;
  shadows = 0;
  /** The origin of its `$local` coordinates. */
  centre: Vector = [0, 0, 0];
  /** `binsPerPillar` counts the bin of dummies. */
  bins = { pillars: 0, binsPerPillar: 0 };
  /** The most entries that one particle has in any list. */
  longestList = 0;
  entriesPerParticle = 0;
  /** The interactions that its own particles hold. */
  itemCounts: Partial<Record<TopologyKind, number>> = {};
  readonly #heap: Heap;
  readonly #kernels: Kernels;

  constructor(heap: Heap, kernels: Kernels, index: number, slabs: Vector) {
    super(heap);
    this.#heap = heap;
    this.#kernels = kernels;
    this.index = index;
    this.slabs = slabs;
  }

  get rows(): number {
    return this.owned + 1 + this.shadows;
  }

  at(name: string): Address {
    return this.get(name).address;
  }

  /** Makes room for `rows` rows of each column, keeping its own particles'. */
  reserve(columns: readonly Column[], rows: number): void {
    for (const column of columns) {
      const block = this.get(column.name);
      block.reserve(rows * rowBytes(column), Math.min(block.capacity, this.owned * rowBytes(column)));
    }
  }

  /** Puts its particles in the given order. `spare` ends with no meaningful content. */
  reorder(columns: readonly Column[], order: Address, spare: Block): void {
    const widest = Math.max(...columns.map(rowBytes));
    for (const column of columns) {
      const block = this.get(column.name);
      const bytes = rowBytes(column);
      this.#kernels.gatherRows(spare.reserve(this.owned * widest), block.address, order, this.owned, bytes);
      if (bytes === widest) block.swapWith(spare);
      else this.#heap.copy(block.address, spare.address, this.owned * bytes);
    }
  }

  /** Drops the `count` particles whose indices, in ascending order, are at `indices`. */
  remove(columns: readonly Column[], indices: Address, count: number): void {
    for (const column of columns)
      this.#kernels.removeRows(this.at(column.name), indices, count, this.owned, rowBytes(column));
    this.owned -= count;
  }
}
