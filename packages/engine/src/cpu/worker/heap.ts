import { COLUMN_ARRAYS, SimulationError, type ColumnArray, type ColumnType } from '@shadowbox/model';
import type { Address, Kernels } from './kernels.ts';

const PAGE_BYTES = 65_536;
const ALIGNMENT = 64;
/** Kernels read and write whole vectors, so every block has this much room past its end. */
const OVERRUN = 64;
/** A block that is outgrown grows by this much more. Pages that are never touched cost nothing. */
const HEADROOM = 1.25;

/** A worker's private memory. Kernels allocate nothing: they are handed blocks of it. */
export class Heap {
  /** Views of all of it. They are replaced when it grows, so none is kept across an allocation. */
  bytes!: Uint8Array;
  f64!: Float64Array;
  f32!: Float32Array;
  i32!: Int32Array;
  readonly #memory: WebAssembly.Memory;
  /** Freed ranges below `#top`, in order and never touching. */
  readonly #gaps: { start: Address; end: Address }[] = [];
  #top: Address;

  constructor(kernels: Kernels) {
    this.#memory = kernels.memory;
    this.#top = Math.ceil(kernels.heapStart() / ALIGNMENT) * ALIGNMENT;
    this.#refreshViews();
  }

  view(type: ColumnType, address: Address, length: number): ColumnArray {
    return new COLUMN_ARRAYS[type](this.#memory.buffer, address, length);
  }

  slice(address: Address, byteLength: number): Uint8Array {
    return this.bytes.subarray(address, address + byteLength);
  }

  copy(target: Address, source: Address, byteLength: number): void {
    this.bytes.copyWithin(target, source, source + byteLength);
  }

  /** Grows at once to what will probably be used. V8 counts each growth in full toward its next full collection. */
  expect(byteLength: number): void {
    this.#growTo(Math.min(byteLength, 2 ** 31));
  }

  allocate(byteLength: number): Address {
    const index = this.#gaps.findIndex(({ start, end }) => end - start >= byteLength);
    if (index >= 0) {
      const gap = this.#gaps[index];
      gap.start += byteLength;
      if (gap.start === gap.end) this.#gaps.splice(index, 1);
      return gap.start - byteLength;
    }
    this.#growTo(this.#top + byteLength);
    this.#top += byteLength;
    return this.#top - byteLength;
  }

  free(start: Address, byteLength: number): void {
    const gaps = this.#gaps;
    const gap = { start, end: start + byteLength };
    let index = gaps.findLastIndex((other) => other.start < start) + 1;
    if (gaps[index]?.start === gap.end) gap.end = gaps.splice(index, 1)[0].end;
    if (gaps[index - 1]?.end === gap.start) gap.start = gaps.splice(--index, 1)[0].start;
    if (gap.end === this.#top) this.#top = gap.start;
    else gaps.splice(index, 0, gap);
  }

  #growTo(end: Address): void {
    const present = this.bytes.length;
    if (end <= present) return;
    try {
      const wanted = Math.max(end, Math.min(2 * present, present + 2 ** 28, 2 ** 32 - PAGE_BYTES));
      this.#memory.grow(Math.ceil((wanted - present) / PAGE_BYTES));
    } catch (cause) {
      throw new SimulationError(
        `A thread needs ${(end / 2 ** 30).toFixed(1)} GiB of memory and cannot have it; 4 GiB is the most. ` +
          'Use more threads or a shorter cutoff, and check that the particles are not crowded into one spot.',
        { cause },
      );
    }
    this.#refreshViews();
  }

  #refreshViews(): void {
    const { buffer } = this.#memory;
    this.bytes = new Uint8Array(buffer);
    this.f64 = new Float64Array(buffer);
    this.f32 = new Float32Array(buffer);
    this.i32 = new Int32Array(buffer);
  }
}

/** A piece of the heap that can grow, and moves when it does. */
export class Block {
  address: Address = 0;
  readonly #heap: Heap;
  #size = 0;

  constructor(heap: Heap) {
    this.#heap = heap;
  }

  get capacity(): number {
    return this.#size - OVERRUN;
  }

  /** Makes room for `byteLength` bytes, keeping the first `kept` of the present ones. */
  reserve(byteLength: number, kept = 0): Address {
    if (byteLength <= this.capacity) return this.address;
    const size = Math.ceil((byteLength * HEADROOM + OVERRUN) / ALIGNMENT) * ALIGNMENT;
    const previous = this.address;
    // Freeing leaves the bytes as they are, and lets the block grow over its old place.
    this.free();
    this.address = this.#heap.allocate(size);
    this.#size = size;
    if (kept > 0 && this.address !== previous) this.#heap.copy(this.address, previous, kept);
    return this.address;
  }

  /** Holds these numbers from `byteOffset` on, and what it held before that. Returns the block's address. */
  write(type: ColumnType, values: ArrayLike<number>, byteOffset = 0): Address {
    const elementBytes = COLUMN_ARRAYS[type].BYTES_PER_ELEMENT;
    this.reserve(byteOffset + values.length * elementBytes, byteOffset);
    this.#heap[type].set(values, (this.address + byteOffset) / elementBytes);
    return this.address;
  }

  swapWith(other: Block): void {
    [this.address, other.address] = [other.address, this.address];
    [this.#size, other.#size] = [other.#size, this.#size];
  }

  free(): void {
    if (this.#size > 0) this.#heap.free(this.address, this.#size);
    this.address = this.#size = 0;
  }
}

/** Named blocks that are made on first use and freed together. */
export class Blocks {
  readonly #heap: Heap;
  readonly #blocks = new Map<string, Block>();

  constructor(heap: Heap) {
    this.#heap = heap;
  }

  get(name: string): Block {
    let block = this.#blocks.get(name);
    if (!block) this.#blocks.set(name, (block = new Block(this.#heap)));
    return block;
  }

  free(): void {
    for (const block of this.#blocks.values()) block.free();
  }
}
