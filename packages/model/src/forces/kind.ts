import * as z from 'zod';
import type { Scope } from '../formula/scope.ts';
import type { Expression } from '../formula/tree.ts';
import { nameSchema, nonNegative, record, type KindSchema } from '../schema.ts';
import type { PairTable } from './pair.ts';

export interface ExternalField {
  shape: 'external';
  /** Formulas per particle: who feels it, the force's three components, and the energy. */
  where: Expression;
  force: readonly Expression[];
  energy: Expression;
}

/** A force as backends get it: names looked up and numbers worked out. Backends have one loop for each `shape`. */
export type ResolvedForce = PairTable | ExternalField;

export interface ForceKind<Description> {
  schema: KindSchema;
  resolve(description: Description, scope: Scope): ResolvedForce;
}

/** The schema of a pair force, from the potential's parameters and any further keys. */
export function pairSchema(kind: string, parameters: z.ZodRawShape, further: z.ZodRawShape = {}): KindSchema {
  const perPair = { ...parameters, cutoff: nonNegative.optional() };
  return record({
    kind: z.literal(kind),
    name: nameSchema.optional(),
    ...perPair,
    pairs: z
      .array(record({ types: z.tuple([nameSchema, nameSchema]), ...perPair }))
      .optional()
      .describe('Numbers for particular pairs of types'),
    ...further,
    truncation: z.enum(['plain', 'shifted', 'force-shifted', 'switched']).optional(),
    switchStart: nonNegative.optional().describe('Where a switched potential begins to fade'),
    tail: z.boolean().optional().describe('Adds the energy and pressure of a uniform fluid beyond the cutoff'),
  });
}
