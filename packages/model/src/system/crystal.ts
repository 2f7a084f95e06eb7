import * as z from 'zod';
import { InputError } from '../errors.ts';
import { nameSchema, nonNegative, positive, record, validate } from '../schema.ts';
import type { UnitsName } from '../units.ts';
import { determinant, perAxis } from '../vector.ts';
import { box, type Boundary } from './cell.ts';
import { lattices, type LatticeName } from './lattices.ts';
import { boundarySchema, unitsSchema } from './schemas.ts';
import type { System } from './system.ts';

export interface CrystalOptions {
  /** `square`, `centered-square` and `hexagonal` make a two-dimensional system. */
  lattice: LatticeName;
  /** Unit cells along every axis, or along each. */
  cells: number | readonly number[];
  /** Particles per unit of volume. Give this or `spacing`. */
  density?: number;
  /** The first edge of the unit cell. */
  spacing?: number;
  /** Velocities are drawn for exactly this temperature. Default: at rest. */
  temperature?: number;
  /** Default: 1. */
  mass?: number;
  /** The name of the one particle type. Default: `A`. */
  type?: string;
  units?: UnitsName;
  boundaries?: Boundary | readonly Boundary[];
}

export const crystalSchema = record({
  lattice: z.enum(lattices.names as LatticeName[]),
  cells: z
    .union([z.int().positive(), z.array(z.int().positive()).min(2).max(3)])
    .describe('Unit cells along every axis, or along each'),
  density: positive.optional().describe('Particles per unit of volume; give this or spacing'),
  spacing: positive.optional().describe('The first edge of the unit cell'),
  temperature: nonNegative.optional().describe('Velocities are drawn for exactly this temperature'),
  mass: positive.optional(),
  type: nameSchema.optional().describe('The name of the one particle type'),
  units: unitsSchema.optional(),
  boundaries: z.union([boundarySchema, z.array(boundarySchema).min(2).max(3)]).optional(),
}) satisfies z.ZodType<CrystalOptions>;

/** A perfect crystal of one type that fills its cell. */
export function crystal(options: CrystalOptions): System {
  const {
    lattice,
    cells,
    density,
    temperature,
    mass = 1,
    type = 'A',
    units,
    boundaries,
  } = validate(crystalSchema, options);
  const { dimension, vectors, basis } = lattices.get(lattice);
  if ((density === undefined) === (options.spacing === undefined)) {
    throw new InputError('Give either the density or the spacing of the crystal.');
  }
  if (typeof cells !== 'number' && cells.length !== dimension) {
    throw new InputError(`A ${lattice} lattice takes ${dimension} counts, or one for all axes.`, { path: ['cells'] });
  }
  const spacing = options.spacing ?? (basis.length / determinant(vectors) / density!) ** (1 / dimension);
  const lengths = perAxis((axis) =>
    axis < dimension ? (typeof cells === 'number' ? cells : cells[axis]) * vectors[axis][axis] * spacing : 1,
  );
  return {
    units,
    dimension,
    cell: box({ lengths, boundaries, origin: [0, 0, dimension === 2 ? -0.5 : 0] }),
    types: [{ name: type, mass }],
    particles: [{ kind: 'lattice', vectors, basis, spacing }],
    velocities: temperature === undefined ? undefined : { temperature },
  };
}
