import {
  InputError,
  combine,
  cross,
  determinant,
  dot,
  lattices,
  norm,
  perAxis,
  scaled,
  type LatticeName,
  type LatticeSource,
  type Matrix,
  type Vector,
} from '@shadowbox/model';
import type { Command } from '../context.ts';
import type { Arguments } from '../script/arguments.ts';

export interface Lattice {
  /** The length of one lattice unit along x, y and z. */
  spacings: Vector;
  sites?: LatticeSource;
}

export const NO_LATTICE: Lattice = { spacings: [1, 1, 1] };

const STYLES: Record<string, LatticeName> = {
  sc: 'sc',
  bcc: 'bcc',
  fcc: 'fcc',
  hcp: 'hcp',
  diamond: 'diamond',
  sq: 'square',
  sq2: 'centered-square',
  hex: 'hexagonal',
};
const identity = (): [Vector, Vector, Vector] => perAxis((row) => perAxis((column) => Number(row === column)));

/** The rounding error of a × b, by Dekker's splitting. */
function productError(a: number, b: number): number {
  const high = (value: number): number => value * 134217729 - (value * 134217729 - value);
  const [a1, b1] = [high(a), high(b)];
  return a1 * b1 - a * b + a1 * (b - b1) + (a - a1) * b1 + (a - a1) * (b - b1);
}

/**
 * value^(1/3) to the last bit, as C's pow has it: `velocity ... loop geom` hashes the bits of positions. One Newton
 * step on an exact residual; the exponent, as a double, is 2^-54 / 3 short of a third.
 */
function thirdPower(value: number): number {
  const root = Math.cbrt(value);
  const square = root * root;
  const residual = value - square * root - productError(square, root) - productError(root, root) * root;
  return root + (residual / (3 * square) - (root * Math.log(value) * 2 ** -54) / 3);
}

export function readVector(words: Arguments, meaning: string): Vector {
  return perAxis(() => words.number(meaning));
}

function readFractions(words: Arguments, meaning: string): Vector {
  return perAxis(() => {
    const value = words.nonNegative(meaning);
    if (value >= 1) throw new InputError(`Expected ${meaning} to be below 1, found ${value}.`);
    return value;
  });
}

/** Whether a command's lengths are in lattice units, which is the default; gives the length of a unit along each axis. */
export function readUnits(words: Arguments, lattice: Lattice): Vector {
  return words.choice('units', ['lattice', 'box']) === 'box' ? NO_LATTICE.spacings : lattice.spacings;
}

function rotationOf(directions: Matrix): Matrix {
  const [x, y, z] = directions;
  if (dot(x, y) !== 0 || dot(y, z) !== 0 || dot(x, z) !== 0 || !(dot(cross(x, y), z) > 0))
    throw new InputError('The three orient directions must be at right angles, and right-handed: x × y along z.');
  return perAxis((axis) => perAxis((part) => directions[axis][part] / norm(directions[axis])));
}

export const lattice: Command = async (words, { state, log }) => {
  const { dimension } = state;
  const style = words.choice('lattice style', ['none', ...Object.keys(STYLES), 'custom']);
  const known = style in STYLES ? lattices.get(STYLES[style]) : undefined;
  if (known && known.dimension !== dimension)
    throw new InputError(
      `The ${style} lattice is for ${known.dimension} dimensions. Put "dimension ${known.dimension}" first, or choose another.`,
    );
  const scale = words.positive(state.units === 'lj' && style !== 'none' ? 'the density' : 'the lattice constant');
  if (style === 'none') return (state.lattice = { spacings: [scale, scale, scale] });

  const edges = known ? perAxis((axis) => known.vectors[axis]) : identity();
  const basis = [...(known?.basis ?? [])];
  const directions = identity();
  let shift: Vector = [0, 0, 0];
  let givenSpacings: Vector | undefined;
  const custom = (read: () => unknown) => (): unknown => {
    if (known) throw new InputError('This keyword belongs to "lattice custom".');
    return read();
  };
  await words.keywords(
    {
      origin: () => (shift = readFractions(words, 'the origin')),
      orient: () => (directions[words.axis()] = perAxis(() => words.integer('the direction', -Infinity))),
      spacing: () => (givenSpacings = perAxis(() => words.positive('the spacing'))),
      ...Object.fromEntries(
        perAxis((axis) => [`a${axis + 1}`, custom(() => (edges[axis] = readVector(words, 'the edge')))]),
      ),
      basis: custom(() => basis.push(readFractions(words, 'the basis site'))),
    },
    'triclinic/general',
  );
  const volume = Math.abs(determinant(edges));
  if (basis.length === 0) throw new InputError('A custom lattice needs a site. Add "basis 0 0 0".');
  if (volume === 0) throw new InputError('The unit cell has no volume. Give three independent edges.');
  const heights = [shift, directions[0], directions[1], edges[0], edges[1], ...basis].map((vector) => vector[2]);
  if (dimension === 2 && heights.some((height) => height !== 0))
    throw new InputError('In two dimensions the origin, edges, directions and sites of a lattice must have z = 0.');

  const spacing =
    state.units !== 'lj' ? scale : (dimension === 3 ? thirdPower : Math.sqrt)(basis.length / volume / scale);
  const orientation = rotationOf(directions);
  const turned = (vector: Vector): Vector => perAxis((axis) => dot(orientation[axis], vector));
  // By default a lattice unit is the extent of the turned unit cell.
  const corners = Array.from({ length: 8 }, (_, corner) =>
    turned(
      scaled(
        combine(
          edges,
          perAxis((axis) => (corner >> axis) & 1),
        ),
        spacing,
      ),
    ),
  );
  const extent = (axis: number): number =>
    Math.max(...corners.map((corner) => corner[axis])) - Math.min(...corners.map((corner) => corner[axis]));
  const spacings = givenSpacings ? scaled(givenSpacings, spacing) : perAxis(extent);
  const origin = perAxis((axis) => spacings[axis] * shift[axis]);
  state.lattice = {
    spacings,
    sites: { kind: 'lattice', vectors: edges, orientation, basis, spacing, origin },
  };
  log.write(`Lattice spacing in x,y,z = ${spacings.map((length) => length.toPrecision(8)).join(' ')}\n`);
};
