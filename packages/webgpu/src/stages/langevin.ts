import { UNITS, randomKey, type StepPart } from '@shadowbox/model';
import { inGroup, sumMotion, thermalEnergy, type Results, type Stage, type StageContext } from './stage.ts';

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
  // The key is in a table, in halves that f32 holds exactly, so that a new seed needs no new kernel.
  const words = randomKey(part.seed ?? setup.seed, 'langevin', name);
  const key = program.addTable([
    words.map((word) => word >>> 16),
    words.map((word) => word & 0xffff),
    [Math.min(...losses)],
  ]);
  // Each particle keeps the change of its own m v², so that a step needs no global sum.
  const heat = program.addExtra();
  const [takenOut] = context.state ?? [0];
  let total = 0;
  const reservoirEnergy = (results: Results): number => takenOut - (kineticToEnergy / 2) * results(total)[0];

  return {
    midDrift(section) {
      const before = part.zeroNetNoise ? sumMotion(section, mask) : 0;
      const energy = thermalEnergy(context, section, part.temperature, 'allowed');
      const code = `let key = (vec4u(tables[${key}]) << vec4u(16u)) | vec4u(tables[${key + 1}]);
        addToExtra(index, ${heat}u, thermalize(&particle, tables[${table}u + particle.kind], ${energy}, key));`;
      section.forEach({ name: 'thermalize', code: inGroup(mask, code), writes: ['Velocity'] });
      if (!part.zeroNetNoise) return;
      // The centre of mass feels friction alone.
      const after = sumMotion(section, mask);
      const correction = `let shift = (sums[${before}].xyz * (1.0 + tables[${key + 2}].x) - sums[${after}].xyz) / sums[${after}].w;
        addToExtra(index, ${heat}u, particle.mass * dot(shift, 2.0 * particle.velocity + shift));
        particle.velocity += shift;`;
      section.forEach({ name: 'scaleVelocities', code: inGroup(mask, correction), writes: ['Velocity'] });
    },
    measure(section) {
      total = section.reduce('SUM', 1, { name: 'sumHeat', code: `values[0].x = loadExtra(index, ${heat}u);` });
    },
    reservoirEnergy,
    save: (results) => [reservoirEnergy(results)],
  };
}
