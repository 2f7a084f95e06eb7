import {
  LARGEST_ID,
  perAxis,
  toFractional,
  type Cell,
  type Dimension,
  type ListSource,
  type Place,
  type Vector,
} from '@shadowbox/model';
import { cellOfBox, type LammpsBox } from './box.ts';
import { entriesOf, type DataLine } from './data-lines.ts';
import { readOutline, type Outline, type Section } from './data-outline.ts';

export interface DataReadOptions {
  /** In two dimensions z is checked against the box and then taken as 0. Default: 3. */
  dimension?: Dimension;
  /** Along an axis that is not periodic image flags are dropped, and no atom may lie beyond a fixed face. Default: periodic. */
  faces?: LammpsBox['faces'];
  /** Added to every id, to every type and to every position. */
  idOffset?: number;
  typeOffset?: number;
  shift?: Vector;
}

/** One line of `Pair Coeffs` or `PairIJ Coeffs`. */
export interface PairCoefficients {
  /** Counted from 0. */
  types: readonly [number, number];
  values: number[];
  place: Place;
}

/** A data file whose header has been read. Its atoms are read when they are asked for. */
export interface LammpsData {
  count: number;
  box: LammpsBox;
  /** A file does not give boundaries, so they are periodic unless `faces` says otherwise. */
  cell: Cell;
  /** A type's name is its label, or else its number. The mass is missing if the file has no `Masses`. */
  types: { name: string; mass?: number }[];
  pairCoefficients: PairCoefficients[];
  /** The pair style that the coefficients' title names, if any. */
  pairStyle?: string;
  /** The atoms in the file's order, as sources for `add-particles`. */
  batches(): AsyncIterable<ListSource>;
}

/** Small batches save memory; but each one's ids are checked against all before it, so there must be few. */
const batchSize = (count: number): number => Math.max(2 ** 14, Math.ceil(count / 24));
const PERIODIC = ['pp', 'pp', 'pp'] as const;

/** Numbers the ids as they come, in a hash table with linear probing: a `Map` takes five times the memory. */
class IdTable {
  readonly ids: Int32Array;
  readonly #slots: Int32Array;
  size = 0;

  constructor(capacity: number) {
    this.ids = new Int32Array(capacity);
    this.#slots = new Int32Array(2 * capacity + 1);
  }

  /** The id's row. A new id gets the next one, or -1 if the table is full. */
  rowOf(id: number): number {
    const slots = this.#slots;
    let slot = (Math.imul(id, 0x9e3779b1) >>> 0) % slots.length;
    while (slots[slot] > 0 && this.ids[slots[slot] - 1] !== id) slot = (slot + 1) % slots.length;
    if (slots[slot] === 0 && this.size < this.ids.length) {
      this.ids[this.size] = id;
      slots[slot] = ++this.size;
    }
    return slots[slot] - 1;
  }
}

async function readVelocities(file: string, section: Section, table: IdTable): Promise<Float64Array> {
  const velocities = new Float64Array(3 * section.count);
  for await (const entries of entriesOf(file, section)) {
    for (const line of entries) {
      line.expectWords([4], 'id vx vy vz');
      const row = table.size;
      if (table.rowOf(line.integer(0, 'the id', 1, LARGEST_ID)) !== row)
        line.fail(`Atom ${line.words[0]} has a velocity already. Give each atom one.`);
      for (let axis = 0; axis < 3; axis++) velocities[3 * row + axis] = line.number(1 + axis, 'the velocity');
    }
  }
  return velocities;
}

async function* readAtoms(
  file: string,
  outline: Outline,
  labels: (string | undefined)[],
  options: DataReadOptions,
): AsyncGenerator<ListSource> {
  const { count, sections } = outline;
  const { faces = PERIODIC, dimension = 3, idOffset = 0, typeOffset = 0, shift = [0, 0, 0] } = options;
  if (count === 0) return;
  const table = new IdTable(count);
  const walledCell = faces.join('').includes('f') ? cellOfBox({ ...outline, faces }) : undefined;
  const isPlaced = new Uint8Array(count);
  const velocities = sections.has('Velocities')
    ? await readVelocities(file, sections.get('Velocities')!, table)
    : undefined;
  const newColumns = (
    size: number,
  ): Record<'id' | 'type' | 'image', Int32Array> & Record<'position' | 'velocity', Float64Array> => ({
    id: new Int32Array(size),
    type: new Int32Array(size),
    image: new Int32Array(3 * size),
    position: new Float64Array(3 * size),
    velocity: new Float64Array(3 * size),
  });
  let columns = newColumns(Math.min(count, batchSize(count)));
  let [row, left] = [0, count];
  for await (const entries of entriesOf(file, sections.get('Atoms')!)) {
    for (const line of entries) {
      line.expectWords([5, 8], 'id type x y z" or "id type x y z ix iy iz');
      const id = line.integer(0, 'the id', 1, LARGEST_ID - idOffset);
      const known = table.rowOf(id);
      if (known < 0) line.fail(`Atom ${id} has no line under "Velocities". The two sections must have the same ids.`);
      if (isPlaced[known]++) line.fail(`Two atoms have the id ${id}. Give each its own.`);
      columns.id[row] = id + idOffset;
      columns.type[row] = line.type(1, labels) + typeOffset;
      for (let axis = 0; axis < dimension; axis++) {
        columns.position[3 * row + axis] = line.number(2 + axis, 'the position') + shift[axis];
        if (line.words.length === 8 && faces[axis] === 'pp')
          columns.image[3 * row + axis] = line.integer(5 + axis, 'the image flag', -LARGEST_ID, LARGEST_ID);
        if (velocities) columns.velocity[3 * row + axis] = velocities[3 * known + axis];
      }
      if (dimension === 2) checkIsInPlane(line, outline);
      if (walledCell) checkIsWithinWalls(line, walledCell, faces);
      if (++row < columns.id.length) continue;
      yield { kind: 'list', columns };
      left -= row;
      row = 0;
      columns = newColumns(Math.min(left, batchSize(count)));
    }
  }
}

function checkIsInPlane(line: DataLine, { lower, upper }: Outline): void {
  const z = line.number(4, 'the position');
  if (z < lower[2] || z > upper[2])
    line.fail(`This atom has z = ${z}, outside the box. In two dimensions z must be 0.`, 4);
}

function checkIsWithinWalls(line: DataLine, cell: Cell, faces: LammpsBox['faces']): void {
  toFractional(
    cell,
    perAxis((axis) => line.number(2 + axis, 'the position')),
  ).forEach((fraction, axis) => {
    if ((faces[axis][0] === 'f' && fraction < -1e-12) || (faces[axis][1] === 'f' && fraction > 1 + 1e-12))
      line.fail(
        `This atom is outside the box along ${'xyz'[axis]}, where the boundary is fixed. Enlarge the box.`,
        2 + axis,
      );
  });
}

/** A section with one line for each type, in the order of the types. */
function byType(section: Section | undefined, labels: (string | undefined)[]): DataLine[] {
  const lines: DataLine[] = [];
  for (const line of section?.entries ?? []) {
    line.expectWords([2], `type ${section!.heading.words[0] === 'Masses' ? 'mass' : 'label'}`);
    const type = line.type(0, labels);
    if (lines[type]) line.fail(`Type ${line.words[0]} is listed twice. List each type once.`);
    lines[type] = line;
  }
  return lines;
}

/** Opens a LAMMPS data file for `atom_style atomic`. Its sections and ids may come in any order. */
export async function openLammpsData(file: string, options: DataReadOptions = {}): Promise<LammpsData> {
  const outline = await readOutline(file);
  const { count, sections, tilt } = outline;
  const atoms = sections.get('Atoms')?.heading;
  if (atoms && /^(full|charge|molecular|bond|angle|sphere|dipole|ellipsoid|hybrid)\b/.test(atoms.comment))
    atoms.fail(`These atoms are in the style "${atoms.comment}". Only atom_style atomic is supported.`);
  const labels = new Array<string | undefined>(outline.typeCount).fill(undefined);
  byType(sections.get('Atom Type Labels'), labels).forEach((line, type) => (labels[type] = line.words[1]));
  const masses = byType(sections.get('Masses'), labels).map((line) => {
    const mass = line.number(1, 'the mass');
    return mass > 0 ? mass : line.fail(`Expected a mass above 0, found ${mass}.`, 1);
  });
  const pairSections = ['Pair Coeffs', 'PairIJ Coeffs'].map((name) => sections.get(name));
  const pairCoefficients = pairSections.flatMap((section, last) =>
    (section?.entries ?? []).map((line): PairCoefficients => {
      if (line.words.length < last + 2) line.fail('Expected the coefficients after the type.');
      const values = line.words.slice(last + 1).map((_, index) => line.number(last + 1 + index, 'the coefficient'));
      return { types: [line.type(0, labels), line.type(last, labels)], values, place: line.placeOf(0) };
    }),
  );
  const moved = (point: Vector): Vector => perAxis((axis) => point[axis] + (options.shift?.[axis] ?? 0));
  const box: LammpsBox = {
    lower: moved(outline.lower),
    upper: moved(outline.upper),
    tilt,
    faces: options.faces ?? PERIODIC,
  };
  return {
    count,
    box,
    cell: cellOfBox(box),
    types: labels.map((label, type) => ({ name: label ?? String(type + 1), mass: masses[type] })),
    pairCoefficients,
    pairStyle: (pairSections[0] ?? pairSections[1])?.heading.comment || undefined,
    batches: () => readAtoms(file, outline, labels, options),
  };
}
