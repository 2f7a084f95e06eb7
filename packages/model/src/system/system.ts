import type { Velocities } from '../edits.ts';
import type { UnitsName } from '../units.ts';
import type { Matrix, Vector } from '../vector.ts';
import type { Cell, Dimension } from './cell.ts';
import type { Column } from './columns.ts';
import type { Region } from './regions.ts';

export interface ParticleType {
  name: string;
  mass: number;
}

/** The sites of a lattice that lie in the cell, with ids in the order: third index slowest, basis site fastest. */
export interface LatticeSource {
  kind: 'lattice';
  /** The unit cell's edges, in units of `spacing`. */
  vectors: Matrix;
  /** Sites of the unit cell, as fractions of its edges. */
  basis: readonly Vector[];
  spacing: number;
  /** Where the site of index 0, 0, 0 and fraction 0, 0, 0 lies. Default: 0, 0, 0. */
  origin?: Vector;
  /** One type for all sites, or one for each site of the basis. Default: the first type. */
  type?: string | readonly string[];
  region?: Region;
}

/** Particles given one by one. Only `position` is required; ids default to the next free ones, and all else to 0. */
export interface ListSource {
  kind: 'list';
  columns: { position: ArrayLike<number> } & Record<string, ArrayLike<number> | undefined>;
}

export type ParticleSource = LatticeSource | ListSource;

/** What is simulated. It describes its particles and need not hold them: each partition fills itself. */
export interface System {
  /** Default: `lj`. */
  units?: UnitsName;
  /** Default: 3. */
  dimension?: Dimension;
  cell: Cell;
  types: readonly ParticleType[];
  /** Per-particle data beyond the standard columns. */
  columns?: readonly Column[];
  particles: readonly ParticleSource[];
  /** Draws velocities once the particles are in place. */
  velocities?: Omit<Velocities, 'kind'>;
}
