import type { Expression, PartOf } from '@shadowbox/model';
import { translate } from '../formulas.ts';
import { literal, type Section } from '../program.ts';
import { Ledger, inGroup, isDue, type Stage, type StageContext } from './stage.ts';

export function freezeStage({ mask, axes }: PartOf<'freeze'>, context: StageContext): Stage {
  const frozen = `vec3f(${axes.map(literal)})`;
  const ledger = new Ledger(context);
  const isBooked = !context.setup.parts.some(({ part }) => part.part === 'brownian');
  const code = isBooked
    ? ledger.changeVelocity(`-${frozen} * particle.velocity`)
    : `particle.velocity *= 1.0 - ${frozen};`;
  const stop = (section: Section): void =>
    section.forEach({ name: 'freeze', code: inGroup(mask, code), writes: ['Velocity'] });
  return {
    beforeKick: stop,
    midDrift: stop,
    endOfStep: stop,
    adjustForces: (section) =>
      section.forEach({
        name: 'freeze',
        code: inGroup(mask, `particle.force = select(particle.force, vec3f(0.0), ${frozen} > vec3f(0.0));`),
        writes: ['Force'],
      }),
    ...ledger.hooks,
  };
}

export function assignStage(part: PartOf<'assign'>, context: StageContext): Stage {
  const { setup } = context;
  const moves = part.shift.some((formula) => formula !== null);
  return {
    [part.hook](section: Section) {
      const vector = (formulas: (Expression | null)[], otherwise: (axis: number) => string): string =>
        `vec3f(${formulas.map((formula, axis) => (formula === null ? otherwise(axis) : translate(formula, section, setup)))})`;
      const code = `if ${isDue(context, part.every)} && ${translate(part.where, section, setup)} != 0.0 {
        let shift = ${vector(part.shift, () => '0.0')};
        particle.velocity = ${vector(part.velocity, (axis) => `particle.velocity[${axis}]`)};
        ${moves ? 'displace(&particle, shift);' : ''}
      }`;
      section.forEach({
        name: 'assign',
        code: inGroup(part.mask, code),
        writes: moves ? ['Velocity', 'Position'] : ['Velocity'],
      });
    },
  };
}
