import { wrappedFaces } from '@shadowbox/engine/accelerator';
import { perAxis, type Expression, type PartOf } from '@shadowbox/model';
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

/** Positions on an open axis do not depend on its faces, so the device only notes where those would be, on steps that rebuild. */
export function shrinkWrapStage(part: PartOf<'shrink-wrap'>, { arrival: { cell }, setup }: StageContext): Stage {
  const lengths = perAxis((axis) => {
    const [lower, upper] = wrappedFaces(part, { cell, dimension: setup.dimension }, axis);
    if (lower === false && upper === false) return '0.0';
    const margin = literal(part.margins[axis]);
    const low =
      lower === false ? literal(cell.origin[axis]) : `min(control.lowest[${axis}] - ${margin}, ${literal(lower)})`;
    const high =
      upper === false
        ? literal(cell.origin[axis] + cell.vectors[axis][axis])
        : `max(control.highest[${axis}] + ${margin}, ${literal(upper)})`;
    return `${high} - ${low}`;
  });
  return {
    forces(section) {
      const code = 'values = array(vec4f(-positionOf(particle), 0.0), vec4f(positionOf(particle), 0.0));';
      const extremes = section.reduce('LARGEST', 2, { name: 'findExtremes', code });
      section.once(
        'shrinkWrap',
        `if control.age == 0u {
          control.lowest = -sums[${extremes}].xyz;
          control.highest = sums[${extremes + 1}].xyz;
          control.lengths = vec3f(${lengths});
        }`,
      );
    },
  };
}
