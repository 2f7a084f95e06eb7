import { SimulationError, call, type Expression, type ExternalField } from '@shadowbox/model';
import { evaluateGlobal, valueWriter } from '../formulas.ts';
import type { Stage, StageContext } from './stage.ts';

export function externalStage({ where, force, energy }: ExternalField, { domain, name }: StageContext): Stage {
  const values = Object.fromEntries(
    force.map((formula, axis) => [`f${'xyz'[axis]}`, formula] as const).filter(([, formula]) => formula !== 0),
  );
  const [addForces, addShares] = [values, { ...values, energy }].map((each) => valueWriter(domain, where, each, 'add'));
  const totalEnergy: Expression = energy && { reduce: 'sum', of: energy, where };
  return {
    adjustForces: (demand) => (demand === 'shares' ? addShares() : addForces()),
    totals() {
      const total = evaluateGlobal(domain, totalEnergy);
      if (Number.isFinite(total)) return { energy: total };
      const isBroken = call(
        'and',
        where,
        call('not', call('less', call('abs', energy), Number.MAX_VALUE / domain.count)),
      );
      const id = evaluateGlobal(domain, { reduce: 'smallest', of: { symbol: 'id' }, where: isBroken });
      const { step } = domain;
      throw new SimulationError(
        `Step ${step}: the energy of particle ${id} in "${name}" is not a number (NaN) or infinite. Check its formula.`,
        { step, ids: [id] },
      );
    },
  };
}
