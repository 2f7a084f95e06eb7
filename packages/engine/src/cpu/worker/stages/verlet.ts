import type { StepPart } from '@shadowbox/model';
import { drift, kick } from '../motion.ts';
import type { Stage, StageContext } from './stage.ts';

/** Kick, drift, kick. With a Langevin bath the drift is taken in two halves around it, which makes the step BAOAB. */
export function verletStage({ mask }: Extract<StepPart, { part: 'verlet' }>, { domain, blocks }: StageContext): Stage {
  const { kernels, timestep, isDouble, setup } = domain;
  const kicks = blocks.get('kicks').write(
    'f64',
    setup.types.map(({ mass }) => timestep / 2 / domain.units.kineticToEnergy / mass),
  );
  const isSplit = setup.parts.some(({ part }) => part.part === 'langevin');
  const duration = isSplit ? timestep / 2 : timestep;
  return {
    kickAndDrift() {
      for (const partition of domain.partitions) {
        kernels.kickAndDrift(
          isDouble,
          partition.at('position'),
          partition.at('velocity'),
          partition.at('$force'),
          partition.at('type'),
          partition.at('groups'),
          mask,
          partition.owned,
          kicks,
          duration,
        );
      }
    },
    finishDrift: isSplit ? () => drift(domain, mask, duration) : undefined,
    kick: () => kick(domain, mask, kicks),
  };
}
