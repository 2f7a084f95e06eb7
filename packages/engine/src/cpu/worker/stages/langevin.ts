import { minus, randomKey, scaled, type StepPart } from '@shadowbox/model';
import { scaleVelocities, sumMotion } from '../motion.ts';
import type { Partition } from '../partition.ts';
import { thermalEnergy, type Stage, type StageContext } from './stage.ts';

/** The O of BAOAB: v = c v + sqrt((1 - c²) kT / m) ξ, with c = exp(-Δt / damping). */
export function langevinStage(part: Extract<StepPart, { part: 'langevin' }>, context: StageContext): Stage {
  const { domain, blocks, name } = context;
  const { kernels, setup, timestep, units } = domain;
  const { mask } = part;
  const key = randomKey(part.seed ?? setup.seed, 'langevin', name);
  const retained = part.dampingByType.map((damping) => Math.exp(-timestep / damping));
  // The energy taken out is kept by partition, so that a step needs no global sum.
  const changes = new Map<Partition, number>();
  let [takenOut] = context.state ?? [0];
  const reservoirEnergy = (): number =>
    takenOut - (units.kineticToEnergy / 2) * domain.sum(1, (partition) => [changes.get(partition) ?? 0])[0];

  const thermalize = (): void => {
    const energy = thermalEnergy(context, part.temperature, 'allowed') / units.kineticToEnergy;
    const rows = setup.types.flatMap(({ mass }, type) => {
      const spread = Math.sqrt((-Math.expm1((-2 * timestep) / part.dampingByType[type]) * energy) / mass);
      return [retained[type], spread, domain.dimension === 3 ? spread : 0, mass];
    });
    const table = blocks.get('table').write('f64', rows);
    kernels.setRandomKey(...key);
    for (const partition of domain.partitions) {
      const change = kernels.thermalize(
        partition.at('velocity'),
        partition.at('id'),
        partition.at('type'),
        partition.at('groups'),
        mask,
        partition.owned,
        table,
        domain.step >>> 0,
        Math.floor(domain.step / 2 ** 32),
      );
      changes.set(partition, (changes.get(partition) ?? 0) + change);
    }
  };

  /** The centre of mass feels friction alone. */
  const thermalizeWithoutNetNoise = (): void => {
    const before = sumMotion(domain, mask);
    thermalize();
    if (before.count === 0) return;
    const after = sumMotion(domain, mask);
    const wanted = scaled(before.momentum, Math.min(...retained));
    scaleVelocities(domain, mask, 1, scaled(minus(wanted, after.momentum), 1 / after.mass));
    takenOut +=
      (units.kineticToEnergy * (Math.hypot(...after.momentum) ** 2 - Math.hypot(...wanted) ** 2)) / (2 * after.mass);
  };

  return {
    midDrift: part.zeroNetNoise ? thermalizeWithoutNetNoise : thermalize,
    reservoirEnergy,
    save: () => [reservoirEnergy()],
  };
}
