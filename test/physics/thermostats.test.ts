import { crystal, externalForce, langevin, lennardJones, noseHoover, velocityVerlet } from '@shadowbox/model';
import { expect, test } from 'vitest';
import { particlesOf, samplesOf, start } from '../engine/systems.ts';
import { unwrapped } from '../reference/geometry.ts';
import { expectWithin } from '../reference/variants.ts';
import { blocked, mean, shown } from './statistics.ts';

const temperature = 1.5;
const damping = 0.1;

/** Mean and variance of the kinetic energy over their canonical values, f kT / 2 and f (kT)² / 2. */
async function kineticMoments(method, lattice, freedom) {
  const simulation = await start({
    // So few particles that three degrees of freedom more or less would show.
    system: crystal({ lattice, cells: lattice === 'fcc' ? 2 : 4, density: 0.5, temperature, mass: 2 }),
    forces: [lennardJones({ epsilon: 1, sigma: 1, cutoff: 1.6, truncation: 'force-shifted' })],
    neighbors: { skin: 0.8 },
    timestep: 0.005,
    method,
  });
  await simulation.run({ steps: 1000 });
  const samples = await samplesOf(simulation.run({ steps: 60_000, every: 10 }));
  expect(samples[0].degreesOfFreedom).toBe(freedom);
  const energies = samples.map(({ kineticEnergy }) => kineticEnergy / temperature);
  const centre = mean(energies);
  return {
    first: blocked(energies.map((energy) => energy / (freedom / 2))),
    second: blocked(energies.map((energy) => (energy - centre) ** 2 / (freedom / 2))),
  };
}

test.for([
  ['Langevin', langevin({ temperature, damping }), 'fcc', 96],
  ['Langevin without net noise', langevin({ temperature, damping, zeroNetNoise: true }), 'fcc', 93],
  ['Langevin in a plane', langevin({ temperature, damping }), 'hexagonal', 64],
  ['a Nosé-Hoover chain', noseHoover({ temperature, damping }), 'fcc', 93],
  ['a Nosé-Hoover chain in a plane', noseHoover({ temperature, damping }), 'hexagonal', 62],
])('kinetic energy is canonical under %s', async ([, method, lattice, freedom], { annotate }) => {
  const { first, second } = await kineticMoments(method, lattice, freedom);
  await annotate(`mean ${shown(first)}, variance ${shown(second, 3)}`);
  expect(first.error).toBeLessThan(0.005);
  expect(second.error).toBeLessThan(0.05);
  expectWithin(first.mean, 1, 4 * first.error, 'the mean');
  expectWithin(second.mean, 1, 4 * second.error, 'the variance');
});

test('without a thermostat it is not, so the test above can tell', async () => {
  const { second } = await kineticMoments(velocityVerlet(), 'fcc', 93);
  expect(second.mean).toBeLessThan(0.5);
});

/** 8000 particles that do not interact: half of type A with mass 1, and half of type B with mass 4. */
async function gas(lattice, options) {
  const system = crystal({ lattice, cells: lattice === 'sc' ? 20 : [80, 100], spacing: 1 });
  const types = [
    { name: 'A', mass: 1 },
    { name: 'B', mass: 4 },
  ];
  const simulation = await start({ system: { ...system, types }, neighbors: { skin: 4 }, ...options });
  await simulation.edit({ kind: 'set', where: 'id % 2', type: 'B' });
  return simulation;
}

test.for(['sc', 'square'])(
  'free particles from a %s lattice diffuse as Ornstein and Uhlenbeck found',
  async (lattice, { annotate }) => {
    const method = langevin({ temperature, damping: 0.5, dampingByType: { B: 0.25 }, timestep: 0.01 });
    const simulation = await gas(lattice, { method });
    const { dimension } = simulation;
    await simulation.run({ steps: 300 });
    const first = unwrapped(await simulation.snapshot());
    for (const [steps, time] of [
      [30, 0.3],
      [470, 5],
    ]) {
      await simulation.run({ steps });
      const frame = await simulation.snapshot();
      const squares = unwrapped(frame).map((value, index) => (value - first[index]) ** 2);
      for (const [type, mass, relaxation] of [
        [0, 1, 0.5],
        [1, 4, 0.25],
      ]) {
        const own = squares.filter(
          (_, index) => index % 3 < dimension && frame.columns.type[Math.floor(index / 3)] === type,
        );
        const exact = ((2 * temperature * relaxation) / mass) * (time + relaxation * Math.expm1(-time / relaxation));
        // Displacements are independent and normal, so the mean of n squares has the relative error sqrt(2 / n).
        const ratio = { mean: mean(own) / exact, error: Math.sqrt(2 / own.length) };
        await annotate(`mass ${mass}, time ${time}: ${shown(ratio, 3)}`);
        expectWithin(ratio.mean, 1, 4 * ratio.error, 'the mean squared displacement over the exact one');
      }
      if (dimension === 2) expect(squares.every((square, index) => index % 3 < 2 || square === 0)).toBe(true);
    }
  },
);

test('BAOAB samples positions in a harmonic well exactly, even with a long time step', async () => {
  const stiffness = 30;
  const simulation = await gas('sc', {
    forces: [externalForce({ x: `-${stiffness} * xu`, y: `-${stiffness} * yu`, z: `-${stiffness} * zu` })],
    method: langevin({ temperature, damping: 0.3, timestep: 0.2 }),
  });
  await simulation.run({ steps: 100 });
  const squares = unwrapped(await simulation.snapshot()).map((value) => value ** 2);
  expectWithin((stiffness * mean(squares)) / temperature, 1, 4 * Math.sqrt(2 / squares.length));
});

test('friction alone slows a particle exponentially', async () => {
  const simulation = await gas('sc', { method: langevin({ temperature: 0, damping: 0.5, timestep: 0.01 }) });
  await simulation.edit({ kind: 'set', values: { vy: 2 } });
  await simulation.run({ steps: 70 });
  expect(await simulation.evaluate('smallest(vy)')).toBeCloseTo(2 * Math.exp(-1.4), 12);
  expect(await simulation.evaluate('largest(vy)')).toBeCloseTo(2 * Math.exp(-1.4), 12);
});

test('two baths hold two groups at their own temperatures, one of them on a ramp', async () => {
  const simulation = await gas('sc', { method: velocityVerlet({ timestep: 0.01 }) });
  await simulation.edit({ kind: 'define-group', name: 'hot', where: 'id <= 4000' });
  await simulation.edit({ kind: 'define-group', name: 'cold', where: 'id > 4000' });
  const bath = { damping: 0.002, integrate: false };
  await simulation.setMethod(langevin({ ...bath, name: 'heater', group: 'hot', temperature: 'ramp(1, 5)' }));
  await simulation.setMethod(langevin({ ...bath, name: 'cooler', group: 'cold', temperature: 0.5 }));
  for await (const { step } of simulation.run({ steps: 20, every: 10 })) {
    const twiceKinetic = particlesOf(await simulation.snapshot()).map(
      ({ mass, vx, vy, vz }) => mass * (vx ** 2 + vy ** 2 + vz ** 2),
    );
    const error = Math.sqrt(2 / 12_000);
    expectWithin(mean(twiceKinetic.slice(0, 4000)) / 3 / (1 + step / 5), 1, 4 * error, 'the hot group');
    expectWithin(mean(twiceKinetic.slice(4000)) / 3 / 0.5, 1, 4 * error, 'the cold group');
  }
});
