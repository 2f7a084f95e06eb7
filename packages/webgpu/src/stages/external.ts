import type { ExternalField } from '@shadowbox/model';
import { addReduction, translate } from '../formulas.ts';
import type { Stage, StageContext } from './stage.ts';

export function externalStage({ where, force, energy }: ExternalField, { name, setup }: StageContext): Stage {
  let total: number | undefined;
  return {
    adjustForces(section) {
      const [chosen, ...components] = [where, force[0], force[1], force[2] ?? 0].map((formula) =>
        translate(formula, section, setup),
      );
      section.forEach({
        name: 'externalForce',
        code: `if ${chosen} != 0.0 { particle.force += vec3f(${components.join(', ')}); }`,
        writes: ['Force'],
      });
    },
    measure(section) {
      if (energy !== 0) total = addReduction({ reduce: 'sum', of: energy, where }, section, setup);
    },
    energies: (results) => ({ [name]: total === undefined ? 0 : results(total)[0] }),
  };
}
