// Every bonded potential is a few numbers in a row of one layout, so that each kind of interaction has one kernel.
import * as z from 'zod';
import { InputError, within } from '../../errors.ts';
import { unknownWord } from '../../registry.ts';
import { record, type KindSchema } from '../../schema.ts';
import type { TopologyKind } from '../../system/topology.ts';
import { forceRecord, type ForceKind, type ForceOptions, type ForceScope } from '../kind.ts';
import type { Spline } from '../spline.ts';

/** With `types`, the force acts on those types alone, and its own numbers fill in what they leave out. */
export type BondedForce<Kind, Parameters> = ForceOptions &
  Partial<Parameters> & { kind: Kind; types?: Readonly<Record<string, Partial<Parameters>>> };

/** The energy as a function of x, which is a length or an angle in radians: the sum of all the terms that are given. */
export interface BondedTerms {
  /** Σ polynomial[n] (x - rest)^n */
  rest?: number;
  polynomial?: readonly number[];
  /** Σ cosines[n - 1] cos n x + sines[n - 1] sin n x */
  cosines?: readonly number[];
  sines?: readonly number[];
  /**
   * Bonds: the longest length, then FENE's stiffness and its core's epsilon and sigma.
   * Angles: the rest length and the stiffness of a spring between the ends.
   */
  further?: readonly number[];
  /** For a bond, its curve in the spline, whose unit is the longest length. */
  curve?: number;
}

export const MOST_POWERS = 12;
export const MOST_HARMONICS = 12;

export interface BondedTable {
  shape: 'bonded';
  kind: TopologyKind;
  /** By type: the counts of powers and harmonics, rest, curve or -1; four further; the polynomial; cosine and sine in turn. */
  rows: number[][];
  spline?: Spline;
}

function rowOf({
  rest = 0,
  polynomial = [],
  cosines = [],
  sines = [],
  further = [],
  curve = -1,
}: BondedTerms): number[] {
  const padded = (values: readonly number[], length: number): number[] =>
    Array.from({ length }, (_, index) => values[index] ?? 0);
  return [
    ...[polynomial.length, Math.max(cosines.length, sines.length), rest, curve],
    ...padded(further, 4),
    ...padded(polynomial, MOST_POWERS),
    ...padded(cosines, MOST_HARMONICS).flatMap((cosine, index) => [cosine, sines[index] ?? 0]),
  ];
}

export function bondedSchema(
  kind: string,
  parameters: Record<string, z.ZodType>,
  further: z.ZodRawShape = {},
): KindSchema {
  const shape = Object.fromEntries(Object.entries(parameters).map(([name, schema]) => [name, schema.optional()]));
  const types = z
    .record(z.string(), record(shape))
    .optional()
    .describe('Numbers by type; only these types feel the force');
  return forceRecord(kind, { ...shape, types, ...further });
}

export function bondedTable<Parameters>(
  kind: TopologyKind,
  required: readonly string[],
  description: BondedForce<string, Parameters>,
  scope: ForceScope,
  termsOf: (parameters: Parameters) => BondedTerms,
): BondedTable {
  const noun = `type of ${kind.slice(0, -1)}`;
  const known = scope.topologyTypes[kind];
  const { types } = description;
  const unknown = Object.keys(types ?? {}).find((type) => !known.includes(type));
  if (unknown !== undefined) throw new InputError(unknownWord(noun, unknown, known), { path: ['types', unknown] });
  const rows = known.map((type) => {
    if (types && !Object.hasOwn(types, type)) return rowOf({});
    const parameters: Record<string, unknown> = { ...description, ...types?.[type] };
    const missing = required.find((name) => parameters[name] === undefined);
    if (missing)
      throw new InputError(`No ${missing} is given for the ${noun} "${type}". Give one for all, or under "types".`);
    return within(types ? ['types', type] : [], () => rowOf(termsOf(parameters as Parameters)));
  });
  return { shape: 'bonded', kind, rows };
}

export function bondedKind<Parameters>(
  name: string,
  kind: TopologyKind,
  parameters: Record<keyof Parameters & string, z.ZodType>,
  termsOf: (parameters: Parameters) => BondedTerms,
): ForceKind<BondedForce<string, Parameters>> {
  const schemas: [string, z.ZodType][] = Object.entries(parameters);
  const required = schemas.flatMap(([key, schema]) => (schema instanceof z.ZodOptional ? [] : [key]));
  return {
    schema: bondedSchema(name, parameters),
    resolve: (description, scope) => bondedTable(kind, required, description, scope, termsOf),
  };
}
