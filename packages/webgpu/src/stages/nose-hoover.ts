import { chainEnergy, chainLoss } from '@shadowbox/engine/accelerator';
import { UNITS, type StepPart } from '@shadowbox/model';
import { literal, type Section } from '../program.ts';
import { inGroup, sumMotion, thermalEnergy, type Results, type Stage, type StageContext } from './stage.ts';

export function noseHooverStage(part: Extract<StepPart, { part: 'nose-hoover' }>, context: StageContext): Stage {
  const { setup, program, state = [] } = context;
  const { mask, chainLength, substeps, damping } = part;
  const links = Array.from({ length: chainLength }, (_, link) => link);
  // Positions only ever add up, so the device starts them at zero and the host keeps what came before, in f64.
  const chain = program.addResults([
    [0, state[2 * chainLength]],
    ...links.map((link) => [0, state[chainLength + link]]),
  ]);
  let motionNow = 0;

  const halfStep = (section: Section): void => {
    const energy = thermalEnergy(context, section, part.temperature, 'refused');
    const motion = sumMotion(section, mask) + 1;
    const twiceKinetic = `sums[${motion}].x * ${literal(UNITS[setup.units].kineticToEnergy)}`;
    const freedom = `${setup.dimension}.0 * sums[${motion}].y - ${literal(part.removedDegreesOfFreedom)}`;
    section.once(
      'advanceChain',
      `advanceChain(${chain}u, ${chainLength}u, ${substeps}u, ${literal(damping)}, ${literal(chainLoss(part, setup.timestep))}, ${energy}, ${twiceKinetic}, ${freedom});`,
    );
    section.forEach({
      name: 'scaleVelocities',
      code: inGroup(mask, `particle.velocity += particle.velocity * sums[${chain}].x;`),
      writes: ['Velocity'],
    });
  };
  const save = (results: Results): number[] => [
    ...links.map((link) => (state[link] ?? 0) + results(chain + 1 + link)[0]),
    ...links.map((link) => results(chain + 1 + link)[1]),
    results(chain)[1],
  ];

  return {
    beforeKick: halfStep,
    afterKick: halfStep,
    measure(section) {
      motionNow = sumMotion(section, mask) + 1;
    },
    reservoirEnergy: (results) =>
      chainEnergy(save(results), setup.dimension * results(motionNow)[1] - part.removedDegreesOfFreedom, damping),
    save,
  };
}
