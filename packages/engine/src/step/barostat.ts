// The mechanics of a cell under a pressure, for barostats and minimisers. A strain is a tensor whose xy, xz and yz lie above
// the diagonal, so that a cell with its first vector along x and its second in the xy plane stays so.
import {
  combine,
  dot,
  minus,
  perAxis,
  plus,
  reciprocal,
  tailCorrection,
  type Cell,
  type Matrix,
  type PartOf,
  type PressureTarget,
  type Tail,
  type Vector,
} from '@shadowbox/model';
import type { Setup } from '../backend.ts';
import { chainEnergy } from './thermostats.ts';

export const IDENTITY: Matrix = perAxis((row) => perAxis((column) => Number(row === column)));

function product(left: Matrix, right: Matrix): Matrix {
  return perAxis((row) => combine(right, left[row]));
}

export function transposed(matrix: Matrix): Matrix {
  return perAxis((row) => perAxis((column) => matrix[column][row]));
}

function applied(matrix: Matrix, vector: Vector): Vector {
  return perAxis((row) => dot(matrix[row], vector));
}

/** exp(factor × strain), by its series; the strain of one step is far below 1. */
export function stretchOf([xx, yy, zz, xy, xz, yz]: readonly number[], factor: number): Matrix {
  let [a, b, c, ab, ac, bc] = [1, 1, 1, 0, 0, 0];
  for (let order = 10; order >= 1; order--) {
    const share = factor / order;
    ac = share * (xx * ac + xy * bc + xz * c);
    ab = share * (xx * ab + xy * b);
    bc = share * (yy * bc + yz * c);
    a = 1 + share * xx * a;
    b = 1 + share * yy * b;
    c = 1 + share * zz * c;
  }
  return [
    [a, ab, ac],
    [0, b, bc],
    [0, 0, c],
  ];
}

export function middleOf({ origin, vectors }: Cell): Vector {
  return plus(origin, combine(vectors, [0.5, 0.5, 0.5]));
}

export function stretchedCell(cell: Cell, stretch: Matrix, center = middleOf(cell)): Cell {
  return {
    ...cell,
    origin: plus(center, applied(stretch, minus(cell.origin, center))),
    vectors: perAxis((axis) => applied(stretch, cell.vectors[axis])),
  };
}

/** The matrix that takes the reference's vectors to the present ones. */
export function deformation(reference: Matrix, present: Matrix): Matrix {
  return product(transposed(present), reciprocal(reference));
}

export function allTails({ forces }: Setup, countByType: readonly number[], volume: number): Tail {
  return forces.reduce(
    (sum, { force }) => {
      const tail = tailCorrection(('cutoffs' in force && force.tails) || [], countByType, volume);
      return { energy: sum.energy + tail.energy, virial: sum.virial + tail.virial };
    },
    { energy: 0, virial: 0 },
  );
}

/** 1 for each component in which the cell is free. */
export function freeComponents({ pressure }: PressureTarget): number[] {
  return pressure.map((formula) => Number(formula !== null));
}

/** A target as its mean over the free axes, and the rest of it. */
export function splitTarget(target: readonly (number | null)[]): { hydrostatic: number; deviator: number[] } {
  const diagonal = target.slice(0, 3).filter((value) => value !== null);
  // Equal pressures leave no rounding error for a deviator.
  const hydrostatic = diagonal.reduce(
    (mean, value) => mean + (value - diagonal[0]) / diagonal.length,
    diagonal[0] ?? 0,
  );
  return {
    hydrostatic,
    deviator: target.map((value, index) => (value === null ? 0 : value - (index < 3 ? hydrostatic : 0))),
  };
}

/** Keeps the free components, and gives coupled axes their mean. */
export function projected(tensor: readonly number[], { pressure, coupled }: PressureTarget): number[] {
  const mean = coupled.reduce((sum, axis) => sum + tensor[axis] / coupled.length, 0);
  return tensor.map((value, index) => (pressure[index] === null ? 0 : coupled.includes(index) ? mean : value));
}

/** F D Fᵀ for the deformation F since the reference. Times the reference's volume it is the deviator's pull on the cell. */
export function carriedDeviator(
  [xx, yy, zz, xy, xz, yz]: readonly number[],
  reference: Matrix,
  present: Matrix,
): number[] {
  if (!(xx || yy || zz || xy || xz || yz)) return [0, 0, 0, 0, 0, 0];
  const gradient = deformation(reference, present);
  const [x, y, z] = product(
    product(gradient, [
      [xx, xy, xz],
      [xy, yy, yz],
      [xz, yz, zz],
    ]),
    transposed(gradient),
  );
  return [x[0], y[1], z[2], x[1], x[2], y[2]];
}

/** A barostat's state, on every backend. */
export interface Piston {
  /** Strain per time. */
  rates: number[];
  /** The cell that work against the pressure counts from. */
  reference: Matrix;
  /** The kT in the masses of the cell and of its chain. */
  massEnergy: number;
  /** The last step's target, as energy per volume. */
  target: number[];
  rampWork: number;
  /** As `chainEnergy` takes it. */
  chain: number[];
}

export function pistonOf(state: readonly number[]): Piston {
  const reference = perAxis((vector) => perAxis((axis) => state[6 + 3 * vector + axis]));
  return {
    rates: state.slice(0, 6),
    reference,
    massEnergy: state[15],
    target: state.slice(16, 22),
    rampWork: state[22],
    chain: state.slice(23),
  };
}

export function stateOf({ rates, reference, massEnergy, target, rampWork, chain }: Piston): number[] {
  return [...rates, ...reference.flat(), massEnergy, ...target, rampWork, ...chain];
}

export function restingPiston({ chainLength }: PartOf<'barostat'>, cell: Cell): Piston {
  const zeros = (length: number): number[] => new Array<number>(length).fill(0);
  return {
    rates: zeros(6),
    reference: cell.vectors,
    massEnergy: 0,
    target: zeros(6),
    rampWork: 0,
    chain: zeros(2 * chainLength + 1),
  };
}

/** Twice the kinetic energy of the cell. */
export function pistonMotion({ rates, massEnergy }: Piston, { dampings }: PartOf<'barostat'>, count: number): number {
  return rates.reduce(
    (sum, rate, index) => (rate ? sum + (count + 1) * massEnergy * (dampings[index] * rate) ** 2 : sum),
    0,
  );
}

/** The cell's kinetic energy, the work against the target, and the energy of the cell's chain. */
export function pistonEnergy(
  piston: Piston,
  part: PartOf<'barostat'>,
  count: number,
  volumeOf: (vectors: Matrix) => number,
  present: Matrix,
): number {
  const { hydrostatic, deviator } = splitTarget(
    piston.target.map((value, index) => (part.pressure[index] === null ? null : value)),
  );
  const [xx, yy, zz] = carriedDeviator(deviator, piston.reference, present);
  const referenceVolume = volumeOf(piston.reference);
  const work = hydrostatic * (volumeOf(present) - referenceVolume) + (referenceVolume * (xx + yy + zz)) / 2;
  return (
    pistonMotion(piston, part, count) / 2 +
    work +
    chainEnergy(piston.chain, part.degreesOfFreedom, Math.min(...part.dampings), 1, piston.massEnergy)
  );
}
