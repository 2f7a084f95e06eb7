import * as z from 'zod';
import { nameSchema, record } from '../schema.ts';
import { OPERATORS, type Expression, type Formula, type Operator } from './tree.ts';

const inner: z.ZodType<Expression> = z.lazy(() => expressionSchema);

const expressionSchema: z.ZodType<Expression> = z.union([
  z.number(),
  record({ operator: z.enum(Object.keys(OPERATORS) as Operator[]), operands: z.array(inner) }).refine(
    ({ operator, operands }) => operands.length === OPERATORS[operator].length,
    'The operator takes another number of operands.',
  ),
  record({ symbol: nameSchema }),
  record({ group: nameSchema }),
  record({ isType: nameSchema }),
  record({ reduce: z.enum(['sum', 'smallest', 'largest']), of: inner, where: inner.optional() }),
]);

export const formulaSchema: z.ZodType<Formula> = z
  .union([z.number(), z.string(), expressionSchema])
  .describe('A number, or a formula such as "ramp(1, 2)"');
