// A step is a list of kernels that is written out for each setup. Consecutive pieces of per-particle code become one
// kernel; a global sum, or work for a single thread, ends it.
import type { Moment } from '@shadowbox/model';
import type { Binding } from './device.ts';
import { LIBRARY } from './sources.ts';

/** What a kernel is dispatched over. `chunks` is particles too, in one dispatch for each binding of the list. */
export type Extent = 'particles' | 'chunks' | 'blocks' | 'one';

export interface Kernel {
  name: string;
  source: string;
  entry: string;
  bindings: readonly Binding[];
  extent: Extent;
}

export type Field = 'Position' | 'Velocity' | 'Force';
export type ReductionMode = 'SUM' | 'SMALLEST' | 'LARGEST';

const UNIFORMS: Binding[] = ['now', 'shape', 'chunk'];
const PARTICLE_BINDINGS: Binding[] = [...UNIFORMS, 'control', 'state', 'windows', 'motion', 'tables', 'sums', 'list'];
export const MOST_SCALARS = 64;

function libraryKernel(entry: string, extent: Extent, ...storage: Binding[]): Kernel {
  return { name: entry, source: LIBRARY, entry, bindings: [...UNIFORMS, 'control', ...storage], extent };
}

export const DECIDE = libraryKernel('decideRebuild', 'one', 'dispatches');
export const BUILD_LIST = libraryKernel('buildList', 'chunks', 'state', 'windows', 'sorting', 'list');
/** Dispatched indirectly at every step, with no workgroups unless `DECIDE` wants a rebuild. */
export const REBUILD = [
  libraryKernel('binParticles', 'particles', 'state', 'sorting', 'binCounts'),
  libraryKernel('scanBins', 'blocks', 'sorting', 'binCounts'),
  libraryKernel('scanBlocks', 'one', 'sorting'),
  libraryKernel('fillBins', 'particles', 'sorting'),
  libraryKernel('moveToSpare', 'particles', 'state', 'sorting', 'spare'),
  libraryKernel('moveFromSpare', 'particles', 'state', 'spare', 'windows', 'motion'),
  BUILD_LIST,
];

/** An f32 literal. */
export function literal(value: number): string {
  return `f32(${Math.max(-3e38, Math.min(3e38, value)).toExponential()})`;
}

/** What the stages of a setup share: constant rows, numbers from the host, and room for results. */
export class Program {
  /** Rows of four numbers for `tables`. */
  readonly tables: number[] = [];
  /** The host works these out for each step. */
  readonly scalars: ((moment: Moment) => number)[] = [];
  /** The starting values of `sums`, four to a row, up to the partial sums. */
  readonly results: number[] = [0, 0, 0, 0];
  /** Numbers that each particle carries in further planes: a component of a host column, or one that starts at 0. */
  readonly extras: (string | undefined)[] = [];
  /** The most vectors in one reduction. */
  widestReduction = 1;

  addTable(rows: readonly (readonly number[])[]): number {
    const first = this.tables.length / 4;
    for (const row of rows) this.tables.push(row[0] ?? 0, row[1] ?? 0, row[2] ?? 0, row[3] ?? 0);
    return first;
  }

  addScalar(valueAt: (moment: Moment) => number): string {
    const index = this.scalars.push(valueAt) - 1;
    return `now.scalars[${index >> 2}][${index & 3}]`;
  }

  addResults(rows: readonly (readonly number[])[]): number {
    const first = this.results.length / 4;
    for (const row of rows) this.results.push(row[0] ?? 0, row[1] ?? 0, row[2] ?? 0, row[3] ?? 0);
    return first;
  }

  addExtra(symbol?: string): number {
    return symbol !== undefined && this.extras.includes(symbol)
      ? this.extras.indexOf(symbol)
      : this.extras.push(symbol) - 1;
  }
}

/** Code for one particle, which sees `particle` and `index`. With `pairCode` it also sees `row`, and may call `sumPairs`. */
export interface Piece {
  name: string;
  code: string;
  writes?: readonly Field[];
  pairCode?: string;
}

function kernelOf(name: string, body: string, extent: Extent, pairCode = ''): Kernel {
  const source = `${LIBRARY}\n${pairCode}\n@compute @workgroup_size(GROUP)\nfn main(thread: Thread) {\n${body}\n}`;
  return { name, source, entry: 'main', bindings: PARTICLE_BINDINGS, extent };
}

/** Opens a block that only threads with a particle enter, and none once the run is halted. */
function forOwnParticle(isChunked: boolean): string {
  return `let row = indexOf(thread);
    let index = chunk.first + row;
    if ${isChunked ? 'row < chunk.size && ' : ''}index < control.count && !isHalted() {
      var particle = loadParticle(index);`;
}

/** The kernels of one part of a step, in order. */
export class Section {
  readonly program: Program;
  readonly #kernels: Kernel[] = [];
  #pieces: Piece[] = [];

  constructor(program: Program) {
    this.program = program;
  }

  get kernels(): readonly Kernel[] {
    this.#fuse();
    return this.#kernels;
  }

  forEach(piece: Piece): void {
    this.#pieces.push(piece);
  }

  /** `code` sets `values[0]` to `values[terms - 1]` for its particle. Returns the row of `sums` that gets the first result. */
  reduce(mode: ReductionMode, terms: number, { name, code, pairCode }: Piece): number {
    this.#fuse();
    const first = this.program.addResults(Array.from({ length: terms }, () => []));
    this.program.widestReduction = Math.max(this.program.widestReduction, terms);
    const body = `var values: array<vec4f, ${terms}>;
      for (var term = 0u; term < ${terms}u; term++) { values[term] = neutral(${mode}); }
      ${forOwnParticle(pairCode !== undefined)}
        ${code}
      }
      for (var term = 0u; term < ${terms}u; term++) { storePartial(${mode}, thread, term, values[term]); }`;
    this.#kernels.push(
      kernelOf(name, body, pairCode === undefined ? 'particles' : 'chunks', pairCode),
      kernelOf('finishReduction', `finishReduction(${mode}, thread.lane, ${first}u, ${terms}u);`, 'one'),
    );
    return first;
  }

  /** Code for a single thread. */
  once(name: string, code: string): void {
    this.#fuse();
    this.#kernels.push(kernelOf(name, `if thread.lane == 0u && !isHalted() { ${code} }`, 'one'));
  }

  #fuse(): void {
    const pieces = this.#pieces;
    if (pieces.length === 0) return;
    this.#pieces = [];
    const pairCode = pieces.find((piece) => piece.pairCode !== undefined)?.pairCode;
    const stores = [...new Set(pieces.flatMap(({ writes = [] }) => writes))].map(
      (field) => `store${field}(index, particle);`,
    );
    const body = [
      forOwnParticle(pairCode !== undefined),
      ...pieces.map(({ code }) => `{ ${code} }`),
      ...stores,
      '}',
    ].join('\n');
    const name = [...new Set(pieces.map((piece) => piece.name))].join('+');
    this.#kernels.push(kernelOf(name, body, pairCode === undefined ? 'particles' : 'chunks', pairCode));
  }
}
