import { Registry } from '../registry.ts';
import type { Matrix, Vector } from '../vector.ts';
import type { Dimension } from './cell.ts';

export type LatticeName = 'sc' | 'bcc' | 'fcc' | 'hcp' | 'diamond' | 'square' | 'centered-square' | 'hexagonal';

/** A rectangular unit cell whose first edge has length 1. */
export interface Lattice {
  dimension: Dimension;
  vectors: Matrix;
  basis: readonly Vector[];
}

function lattice(dimension: Dimension, y: number, z: number, ...basis: Vector[]): Lattice {
  return {
    dimension,
    vectors: [
      [1, 0, 0],
      [0, y, 0],
      [0, 0, z],
    ],
    basis,
  };
}

const FACE_CENTRES: Vector[] = [
  [0, 0, 0],
  [0.5, 0.5, 0],
  [0.5, 0, 0.5],
  [0, 0.5, 0.5],
];

// The order of the sites sets the order of ids, and is the one that LAMMPS has.
export const lattices = new Registry<Lattice>('lattice', {
  sc: lattice(3, 1, 1, [0, 0, 0]),
  bcc: lattice(3, 1, 1, [0, 0, 0], [0.5, 0.5, 0.5]),
  fcc: lattice(3, 1, 1, ...FACE_CENTRES),
  hcp: lattice(3, Math.sqrt(3), Math.sqrt(8 / 3), [0, 0, 0], [0.5, 0.5, 0], [0.5, 5 / 6, 0.5], [0, 1 / 3, 0.5]),
  diamond: lattice(
    3,
    1,
    1,
    [0, 0, 0],
    [0, 0.5, 0.5],
    [0.5, 0, 0.5],
    [0.5, 0.5, 0],
    [0.25, 0.25, 0.25],
    [0.25, 0.75, 0.75],
    [0.75, 0.25, 0.75],
    [0.75, 0.75, 0.25],
  ),
  square: lattice(2, 1, 1, [0, 0, 0]),
  'centered-square': lattice(2, 1, 1, [0, 0, 0], [0.5, 0.5, 0]),
  hexagonal: lattice(2, Math.sqrt(3), 1, [0, 0, 0], [0.5, 0.5, 0]),
} satisfies Record<LatticeName, Lattice>);
