import { langevin, lennardJones, noseHoover, velocityVerlet } from '@shadowbox/model';
import { describe, expect, test } from 'vitest';
import { melt, samplesOf, start } from '../engine/systems.ts';
import { EFFORT } from '../reference/cases.ts';
import { VARIANTS, expectWithin } from '../reference/variants.ts';
import { slope, spread } from './statistics.ts';

/** Its force is continuous at the cutoff, so the energy changes only by the integrator's error and by rounding. */
const smooth = lennardJones({ epsilon: 1, sigma: 1, cutoff: 2.5, truncation: 'switched', switchStart: 2 });

/** A liquid near T = 1. */
async function liquid(options, cells = 4) {
  const simulation = await start(melt({ forces: [smooth], ...options }, { cells, temperature: 2 }));
  await simulation.run({ steps: 400 });
  return simulation;
}

describe.each(VARIANTS)('$name', ({ options }) => {
  test.for([
    ['velocity Verlet', velocityVerlet()],
    ['a Nosé-Hoover chain', noseHoover({ name: 'velocity-verlet', temperature: 1.2, damping: 0.2 })],
  ])(
    'halving the time step quarters the fluctuation of the conserved energy under %s',
    async ([, method], { annotate }) => {
      const spreads = [];
      for (const every of [1, 2, 4]) {
        const simulation = await liquid(options);
        await simulation.setMethod({ ...method, timestep: 0.004 / every });
        const samples = await samplesOf(simulation.run({ steps: 150 * every, every }));
        spreads.push(spread(samples.map(({ conservedEnergy }) => conservedEnergy)));
      }
      const ratios = [spreads[0] / spreads[1], spreads[1] / spreads[2]];
      await annotate(`ratios ${ratios.map((ratio) => ratio.toFixed(3)).join(' and ')}`);
      // The three runs follow one trajectory, so only the next order in the time step, a few per cent, separates them from 4.
      for (const ratio of ratios) expectWithin(ratio, 4, 0.2, 'the ratio');
    },
  );

  test.for([
    ['Langevin', langevin({ temperature: 2, damping: 0.5 })],
    ['Langevin without net noise', langevin({ temperature: 2, damping: 0.5, zeroNetNoise: true })],
    ['a Nosé-Hoover chain', noseHoover({ temperature: 2, damping: 0.3 })],
    ['plain Nosé-Hoover', noseHoover({ temperature: 2, damping: 0.3, chainLength: 1 })],
    ['a long chain with substeps', noseHoover({ temperature: 2, damping: 0.05, chainLength: 6, substeps: 4 })],
  ])('the heat that %s gives is all accounted for', async ([, method], { annotate }) => {
    const simulation = await liquid(options);
    await simulation.setMethod({ ...method, name: 'velocity-verlet', timestep: 0.001 });
    const before = await simulation.sample();
    const samples = await samplesOf(simulation.run({ steps: 2500, every: 50 }));
    const largest = (key) => Math.max(...samples.map((sample) => Math.abs(sample[key] - before[key]))) / before.count;
    await annotate(
      `heat ${largest('totalEnergy').toFixed(2)}, conserved to ${largest('conservedEnergy').toExponential(1)} a particle`,
    );
    expect(largest('totalEnergy')).toBeGreaterThan(1.5);
    expect(largest('conservedEnergy')).toBeLessThan(1e-3);
  });

  // f32 coordinates are coarsest in the widest partition, which by default is 64 interaction ranges.
  test.for([
    ['a cube', 5, 10_000],
    ['a partition 60 interaction ranges long', [98, 2, 2], 4000],
  ])(
    'the energy of %s drifts by less than 1e-5 a particle and unit of time',
    async ([, cells, steps], { annotate }) => {
      const simulation = await liquid({ ...options, timestep: 0.005, partitions: [1, 1, 1] }, cells);
      const samples = await samplesOf(simulation.run({ steps: steps * EFFORT, every: 20 }));
      const energies = samples.map(({ totalEnergy, count }) => totalEnergy / count);
      const drift = slope(
        samples.map(({ time }) => time),
        energies,
      );
      const momentum = Math.abs(await simulation.evaluate('sum(mass * vx)')) / simulation.count;
      await annotate(
        `drift ${drift.toExponential(1)}, spread ${spread(energies).toExponential(1)}, momentum ${momentum.toExponential(1)}`,
      );
      expect(simulation.layout.precision).toBe(options.precision);
      expect(Math.abs(drift)).toBeLessThan(1e-5);
      expect(momentum).toBeLessThan(1e-6);
    },
  );
});
