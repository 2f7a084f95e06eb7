import type { StepPart } from '@shadowbox/model';
import { chainEnergy, chainLoss } from '../../../step/thermostats.ts';
import { scaleVelocities, sumMotion } from '../motion.ts';
import { thermalEnergy, type Stage, type StageContext } from './stage.ts';

/**
 * A Nosé-Hoover chain in the Trotter form of Martyna, Tuckerman, Tobias and Klein, half a step on each side of velocity
 * Verlet. Link k has position η and rate η'; its mass is kT τ², times the degrees of freedom for the first.
 */
export function noseHooverStage(part: Extract<StepPart, { part: 'nose-hoover' }>, context: StageContext): Stage {
  const { domain } = context;
  const { mask, chainLength, substeps, damping } = part;
  const state = context.state ?? new Array<number>(2 * chainLength).fill(0);
  const positions = state.slice(0, chainLength);
  const rates = state.slice(chainLength, 2 * chainLength);
  const freedomOf = (count: number): number => domain.dimension * count - part.removedDegreesOfFreedom;
  /** The target of the last step: between runs, a ramp's formula no longer gives it. */
  let energy = state[2 * chainLength] ?? 0;

  const halfStep = (): void => {
    energy = thermalEnergy(context, part.temperature, 'refused');
    const motion = sumMotion(domain, mask);
    const freedom = freedomOf(motion.count);
    if (freedom <= 0) return;
    const duration = domain.timestep / 2 / substeps;
    let scale = 1;
    const push = (link: number, loss: number): void => {
      const drive =
        link === 0
          ? ((motion.twiceKinetic * scale ** 2) / (freedom * energy) - 1) / damping ** 2
          : (link === 1 ? freedom : 1) * rates[link - 1] ** 2 - 1 / damping ** 2;
      const friction = Math.exp((-duration / 4) * (rates[link + 1] ?? 0));
      rates[link] = (rates[link] * friction + (drive * duration) / 2) * (1 - loss) * friction;
    };
    for (let substep = 0; substep < substeps; substep++) {
      for (let link = chainLength - 1; link >= 0; link--) push(link, chainLoss(part, domain.timestep));
      scale *= Math.exp(-duration * rates[0]);
      for (let link = 0; link < chainLength; link++) positions[link] += duration * rates[link];
      for (let link = 0; link < chainLength; link++) push(link, 0);
    }
    scaleVelocities(domain, mask, scale);
  };

  const save = (): number[] => [...positions, ...rates, energy];

  return {
    beforeKick: halfStep,
    afterKick: halfStep,
    reservoirEnergy: () => chainEnergy(save(), freedomOf(sumMotion(domain, mask).count), damping),
    save,
  };
}
