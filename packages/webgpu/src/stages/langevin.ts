import { UNITS, randomKey, type StepPart } from '@shadowbox/model';
import { literal } from '../program.ts';
import { Ledger, addKey, inGroup, sumMotion, thermalEnergy, type Stage, type StageContext } from './stage.ts';

export function langevinStage(part: Extract<StepPart, { part: 'langevin' }>, context: StageContext): Stage {
  const { setup, program, name } = context;
  const { mask } = part;
  const { kineticToEnergy } = UNITS[setup.units];
  const losses = part.dampingByType.map((damping) => Math.expm1(-setup.timestep / damping));
  const table = program.addTable(
    setup.types.map(({ mass }, type) => {
      const spread = Math.sqrt(
        -Math.expm1((-2 * setup.timestep) / part.dampingByType[type]) / (mass * kineticToEnergy),
      );
      return [losses[type], spread, setup.dimension === 3 ? spread : 0];
    }),
  );
  const key = addKey(context, randomKey(part.seed ?? setup.seed, 'langevin', name));
  const ledger = new Ledger(context);

  return {
    midDrift(section) {
      const before = part.zeroNetNoise ? sumMotion(section, mask) : 0;
      const energy = thermalEnergy(context, section, part.temperature, 'allowed');
      const code = ledger.add(`thermalize(&particle, tables[${table}u + particle.kind], ${energy}, ${key})`);
      section.forEach({ name: 'thermalize', code: inGroup(mask, code), writes: ['Velocity'] });
      if (!part.zeroNetNoise) return;
      // The centre of mass feels friction alone.
      const after = sumMotion(section, mask);
      const shift = `(sums[${before}].xyz * ${literal(1 + Math.min(...losses))} - sums[${after}].xyz) / sums[${after}].w`;
      section.forEach({
        name: 'scaleVelocities',
        code: inGroup(mask, ledger.changeVelocity(shift)),
        writes: ['Velocity'],
      });
    },
    ...ledger.hooks,
  };
}
