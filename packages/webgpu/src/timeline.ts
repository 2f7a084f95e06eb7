import { deformedCell, skinUsedBy, timeAt, type Clock, type Setup } from '@shadowbox/engine/accelerator';
import {
  dot,
  minus,
  perAxis,
  reciprocal,
  scaled,
  type Cell,
  type Matrix,
  type Moment,
  type Vector,
} from '@shadowbox/model';
import { hostFormula } from './formulas.ts';
import { reachIn, type Geometry } from './geometry.ts';
import type { Program } from './program.ts';

/** The size of `Step` in `wgsl/common/layout.wgsl`, and the byte offsets of its fields. */
export const ROW_BYTES = 512;
const AT = {
  toLength: 0,
  toFraction: 48,
  vectors: 96,
  warp: 144,
  origin: 192,
  numberLow: 204,
  windowShift: 208,
  numberHigh: 220,
  binReach: 224,
  serial: 236,
  images: 240,
  strain: 252,
  scalars: 256,
};
const ZERO: Vector = [0, 0, 0];

/** The steps since the last read-back. The host works out each one's cell and formulas ahead, and can do so again. */
export class Timeline {
  cell: Cell;
  /** Steps since the start. */
  serial = 0;
  readonly clock: Clock;
  readonly #startCell: Cell;
  readonly #setup: Setup;
  readonly #geometry: Geometry;
  readonly #program: Program;
  readonly #row = new ArrayBuffer(ROW_BYTES);
  #warp: Matrix = [ZERO, ZERO, ZERO];
  #strain = 0;
  #previousCell: Cell;
  #isGeometryWritten = false;

  constructor(setup: Setup, geometry: Geometry, program: Program, cell: Cell, clock: Clock) {
    this.#setup = setup;
    this.#geometry = geometry;
    this.#program = program;
    this.cell = this.#startCell = this.#previousCell = cell;
    this.clock = clock;
  }

  get step(): number {
    return this.clock.step + this.serial;
  }

  /** Goes back to an earlier step. */
  rewind(serial: number): void {
    this.cell = this.#previousCell = this.#startCell;
    for (this.serial = 0; this.serial < serial;) this.next();
  }

  next(): void {
    this.serial++;
    this.#previousCell = this.cell;
    this.#warp = [ZERO, ZERO, ZERO];
    this.#strain = 0;
    for (const { name, part } of this.#setup.parts) {
      if (part.part !== 'deform') continue;
      const before = this.cell;
      const moment = this.#moment();
      this.cell = deformedCell(name, part, moment, (formula) => hostFormula(formula)(moment));
      this.#strain += skinUsedBy(before, this.cell, part.remap, this.#geometry.radius);
      this.#isGeometryWritten = false;
      if (part.remap) continue;
      // A point that stays put has the new fractions H'⁻¹ H s, which differ from s by H'⁻¹ (H - H') s.
      const rows = this.#fractionRows(this.cell);
      this.#warp = perAxis((vector) => {
        const change = minus(before.vectors[vector], this.cell.vectors[vector]);
        return perAxis((axis) => this.#warp[vector][axis] + dot(rows[axis], change));
      });
    }
  }

  /** The present step's `Step`; the bytes are reused by the next call. */
  row(): Uint8Array {
    const floats = new Float32Array(this.#row);
    const words = new Uint32Array(this.#row);
    if (!this.#isGeometryWritten) this.#writeGeometry(floats, words);
    words[AT.numberLow / 4] = this.step;
    words[AT.numberHigh / 4] = Math.floor(this.step / 2 ** 32);
    words[AT.serial / 4] = this.serial;
    const moment = this.#moment();
    this.#program.scalars.forEach((valueAt, index) => (floats[AT.scalars / 4 + index] = valueAt(moment)));
    return new Uint8Array(this.#row);
  }

  #moment(): Moment {
    const { timestep, dimension } = this.#setup;
    const { step, cell, clock } = this;
    return {
      step,
      time: timeAt(clock, step, timestep),
      timestep,
      runStart: clock.runStart,
      runEnd: clock.runEnd,
      cell,
      dimension,
    };
  }

  /** The rows that turn a displacement into the device's fractions. */
  #fractionRows(cell: Cell): Matrix {
    const normals = reciprocal(cell.vectors);
    return perAxis((axis) =>
      axis < this.#setup.dimension ? scaled(normals[axis], 2 ** -this.#geometry.openShift[axis]) : ZERO,
    );
  }

  #writeGeometry(floats: Float32Array, words: Uint32Array): void {
    const { dimension } = this.#setup;
    const { cell } = this;
    const reach = reachIn(cell, this.#geometry, dimension);
    const vectors = perAxis((axis) => (axis < dimension ? cell.vectors[axis] : ZERO));
    // Particles drift before the cell moves.
    const rows = this.#fractionRows(this.#previousCell);
    const columns = {
      toLength: perAxis((axis) =>
        scaled(vectors[axis], 2 ** (this.#geometry.openShift[axis] - reach.windowShift[axis] - 32)),
      ),
      toFraction: perAxis((axis) => perAxis((row) => rows[row][axis])),
      vectors,
      warp: this.#warp,
    };
    for (const name of ['toLength', 'toFraction', 'vectors', 'warp'] as const) {
      columns[name].forEach((column, place) => floats.set(column, AT[name] / 4 + 4 * place));
    }
    floats.set(dimension === 3 ? cell.origin : [cell.origin[0], cell.origin[1], 0], AT.origin / 4);
    floats[AT.strain / 4] = this.#strain;
    for (const name of ['windowShift', 'binReach', 'images'] as const) words.set(reach[name], AT[name] / 4);
    this.#isGeometryWritten = true;
  }
}
