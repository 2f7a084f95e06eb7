// A target for the pressure, as a barostat and a minimiser take it.
import * as z from 'zod';
import { InputError, within } from '../errors.ts';
import { formulaSchema } from '../formula/schema.ts';
import { checkFormula, type Scope } from '../formula/scope.ts';
import type { Expression, Formula } from '../formula/tree.ts';
import { record } from '../schema.ts';

export const TENSOR_NAMES = ['xx', 'yy', 'zz', 'xy', 'xz', 'yz'] as const;
export type ByComponent<Value> = Partial<Record<(typeof TENSOR_NAMES)[number], Value>>;

export interface PressureOptions {
  /** One pressure, or the components of the tensor. The cell keeps its shape in those that are left out. */
  pressure: Formula | ByComponent<Formula>;
  /**
   * `isotropic` scales all axes alike, and `xy`, `xz` and `yz` those two. With `axes` each has its own length, and `full` frees the
   * tilts too. Default: `isotropic` for one pressure, and `axes` for components.
   */
  coupling?: 'isotropic' | 'xy' | 'xz' | 'yz' | 'axes' | 'full';
}

export interface PressureTarget {
  /** xx, yy, zz, xy, xz, yz; null where the cell is not free. */
  pressure: (Expression | null)[];
  /** The axes that are scaled alike. */
  coupled: number[];
}

export function byComponent(schema: z.ZodType): z.ZodType {
  return record(Object.fromEntries(TENSOR_NAMES.map((name) => [name, schema.optional()])));
}

export const pressureShape = {
  pressure: z
    .union([byComponent(formulaSchema), formulaSchema])
    .describe('One pressure, or components such as xx and xy'),
  coupling: z.enum(['isotropic', 'xy', 'xz', 'yz', 'axes', 'full']).optional().describe('How the cell may change'),
};

export function pressureTarget({ pressure, coupling }: PressureOptions, scope: Scope): PressureTarget {
  const isTensor = typeof pressure === 'object' && Object.keys(pressure).every((key) => /^[xyz]{2}$/.test(key));
  const rule = coupling ?? (isTensor ? 'axes' : 'isotropic');
  const formulas = TENSOR_NAMES.map((name, index) => {
    const exists = scope.dimension === 3 || !name.includes('z');
    const given = isTensor ? (pressure as ByComponent<Formula>)[name] : index < 3 ? (pressure as Formula) : undefined;
    if (!exists && isTensor && given !== undefined)
      throw new InputError('A plane has no z.', { path: ['pressure', name] });
    const formula = given ?? (rule === 'full' && index >= 3 ? 0 : undefined);
    return exists && formula !== undefined ? within(['pressure'], () => checkFormula(formula, scope, 'global')) : null;
  });
  if (formulas.every((formula) => formula === null))
    throw new InputError('Give at least one component.', { path: ['pressure'] });
  const coupled = [0, 1, 2].filter(
    (axis) => axis < scope.dimension && (rule === 'isotropic' || (rule.length === 2 && rule.includes('xyz'[axis]))),
  );
  if (
    coupled.some(
      (axis) => formulas[axis] === null || JSON.stringify(formulas[axis]) !== JSON.stringify(formulas[coupled[0]]),
    )
  )
    throw new InputError('Axes that are scaled alike need the same pressure.', { path: ['coupling'] });
  return { pressure: formulas, coupled };
}
