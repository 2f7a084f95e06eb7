import { mentions, type ExternalField } from '@shadowbox/model';
import { evaluateGlobal, writeValues } from '../formulas.ts';
import type { Stage, StageContext } from './stage.ts';

export function externalStage({ where, force, energy }: ExternalField, { domain }: StageContext): Stage {
  const values = Object.fromEntries(
    force.map((formula, axis) => [`f${'xyz'[axis]}`, formula] as const).filter(([, formula]) => formula !== 0),
  );
  return {
    adjustForces: () => writeValues(domain, where, values, 'add'),
    totals: () => ({ energy: energy === 0 ? 0 : evaluateGlobal(domain, { reduce: 'sum', of: energy, where }) }),
    followsRun: force.some((formula) => mentions(formula, ['progress', 'runStart', 'runEnd'])),
  };
}
