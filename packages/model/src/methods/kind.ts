import { InputError, within } from '../errors.ts';
import { formulaSchema } from '../formula/schema.ts';
import { checkFormula, groupMask, type Scope } from '../formula/scope.ts';
import type { Expression, Formula } from '../formula/tree.ts';
import { nameSchema, positive, type KindSchema } from '../schema.ts';

/** What every method has. */
export interface MethodOptions {
  /** The name it is replaced or removed by. Default: its kind. */
  name?: string;
  /** The particles it acts on. Default: all. */
  group?: string;
  /** Sets the simulation's time step, which all methods share. */
  timestep?: number;
}

export interface ThermostatOptions extends MethodOptions {
  temperature: Formula;
  /** The time over which the temperature relaxes. */
  damping: number;
}

/** One part of a step, as backends get it. A method lowers to one or several. */
export type StepPart =
  | { part: 'verlet'; mask: number }
  | {
      part: 'langevin';
      mask: number;
      temperature: Expression;
      dampingByType: number[];
      zeroNetNoise: boolean;
      seed?: number;
    }
  | {
      part: 'nose-hoover';
      mask: number;
      temperature: Expression;
      damping: number;
      chainLength: number;
      substeps: number;
      drag: number;
      removedDegreesOfFreedom: number;
    }
  | { part: 'deform'; vectors: (Expression | null)[]; remap: boolean };

export interface MethodKind<Description> {
  schema: KindSchema;
  resolve(description: Description, scope: Scope): StepPart[];
}

export const methodShape = {
  name: nameSchema.optional(),
  group: nameSchema.optional().describe('The particles it acts on; all by default'),
  timestep: positive.optional(),
};

export const thermostatShape = {
  ...methodShape,
  temperature: formulaSchema,
  damping: positive.describe('The time over which the temperature relaxes'),
};

export function maskOf({ group }: MethodOptions, scope: Scope): number {
  return within(['group'], () => groupMask(scope.groups, group));
}

export function temperatureOf(
  { temperature }: ThermostatOptions,
  scope: Scope,
  zero: 'allowed' | 'refused',
): Expression {
  return within(['temperature'], () => {
    const expression = checkFormula(temperature, scope, 'global');
    if (typeof expression === 'number' && (expression < 0 || (expression === 0 && zero === 'refused'))) {
      throw new InputError(`Expected ${zero === 'refused' ? 'more than' : 'at least'} 0, found ${expression}.`);
    }
    return expression;
  });
}
