import { UNITS, randomKey, type PartOf } from '@shadowbox/model';
import { literal } from '../program.ts';
import {
  Ledger,
  addKey,
  inGroup,
  isDue,
  sumComponents,
  thermalEnergy,
  type Stage,
  type StageContext,
} from './stage.ts';

/** The factor on the kinetic energy less one, from `present` and `wanted`, both as kT, and `freedom`. */
function growthCode({ rule }: PartOf<'rescale'>, context: StageContext): string {
  const { setup, name } = context;
  if ('every' in rule) {
    const isOff = `abs(present - wanted) > ${literal(UNITS[setup.units].boltzmann * rule.window)}`;
    return `select(0.0, ${literal(rule.fraction)} * (wanted / present - 1.0), ${isDue(context, rule.every)} && (${isOff}))`;
  }
  if (!rule.noise) return `${literal(setup.timestep / rule.damping)} * (wanted / present - 1.0)`;
  const key = addKey(context, randomKey(rule.noise.seed ?? setup.seed, 'bussi', name));
  return `bussiGrowth(${literal(-Math.expm1(-setup.timestep / rule.damping))}, wanted / present, freedom, ${key})`;
}

export function rescaleStage(part: PartOf<'rescale'>, context: StageContext): Stage {
  const { setup, program } = context;
  const axes = `vec3f(${part.axes.map(literal)})`;
  const factor = program.addResults([[]]);
  const ledger = new Ledger(context);
  return {
    endOfStep(section) {
      const wanted = thermalEnergy(context, section, part.temperature, 'allowed');
      const motion = sumComponents(section, part.measuredMask, part.axes);
      section.once(
        'chooseFactor',
        `let freedom = sums[${motion}].y - ${literal(part.removedDegreesOfFreedom)};
        let present = sums[${motion}].x * ${literal(UNITS[setup.units].kineticToEnergy)} / freedom;
        let wanted = ${wanted};
        var growth = 0.0;
        if freedom > 0.0 && present > 0.0 { growth = max(-1.0, ${growthCode(part, context)}); }
        sums[${factor}].x = growth / (1.0 + sqrt(1.0 + growth));`,
      );
      const change = ledger.changeVelocity(`sums[${factor}].x * ${axes} * particle.velocity`);
      section.forEach({ name: 'scaleVelocities', code: inGroup(part.mask, change), writes: ['Velocity'] });
    },
    ...ledger.hooks,
  };
}
