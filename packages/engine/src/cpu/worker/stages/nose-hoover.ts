import type { StepPart } from '@shadowbox/model';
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
    const push = (link: number): void => {
      const drive =
        link === 0
          ? ((motion.twiceKinetic * scale ** 2) / (freedom * energy) - 1) / damping ** 2
          : (link === 1 ? freedom : 1) * rates[link - 1] ** 2 - 1 / damping ** 2;
      const drag = Math.exp((-duration / 4) * (rates[link + 1] ?? 0));
      rates[link] = (rates[link] * drag + (drive * duration) / 2) * drag;
    };
    for (let substep = 0; substep < substeps; substep++) {
      for (let link = chainLength - 1; link >= 0; link--) push(link);
      scale *= Math.exp(-duration * rates[0]);
      for (let link = 0; link < chainLength; link++) positions[link] += duration * rates[link];
      for (let link = 0; link < chainLength; link++) push(link);
    }
    scaleVelocities(domain, mask, scale);
  };

  return {
    beforeKick: halfStep,
    afterKick: halfStep,
    reservoirEnergy() {
      const freedom = freedomOf(sumMotion(domain, mask).count);
      return positions.reduce(
        (sum, position, link) =>
          sum + (link === 0 ? freedom : 1) * energy * (position + (damping * rates[link]) ** 2 / 2),
        0,
      );
    },
    save: () => [...positions, ...rates, energy],
  };
}
