// Constant pressure and the further thermostats, against exact distributions and NIST's liquid.
import {
  berendsen,
  brownian,
  bussi,
  crystal,
  customField,
  deform,
  dpd,
  freeze,
  langevin,
  lennardJones,
  mtkBarostat,
  noseHoover,
  velocityRescaling,
  velocityVerlet,
} from '@shadowbox/model';
import { describe, expect, test } from 'vitest';
import { failureOf, samplesOf, start } from '../engine/systems.ts';
import { expectWithin } from '../reference/variants.ts';
import { blocked, shown } from './statistics.ts';

const smooth = lennardJones({ epsilon: 1, sigma: 1, cutoff: 2.5, truncation: 'switched', switchStart: 2 });
const solid = (changes) => crystal({ lattice: 'fcc', cells: 3, density: 0.9, temperature: 1.2, ...changes });

async function settledSamples(options, { warmUp, steps, every }) {
  const simulation = await start(options);
  await simulation.run({ steps: warmUp });
  return samplesOf(simulation.run({ steps, every }));
}

/** Within four standard errors, which must be small enough to mean something. */
function expectMean(what, values, expected, largestError, theirError = 0) {
  const found = blocked(values);
  console.log(`${what}: ${shown(found)}, expected ${expected.toFixed(4)}`);
  expect(found.error).toBeLessThan(largestError);
  expectWithin(found.mean, expected, 4 * Math.hypot(found.error, theirError), what);
}

describe('constant pressure', () => {
  // The volume of N free particles has the density V^N exp(-P V / kT). With 4 particles a term of order 1 / N is a fifth of it.
  test.each([
    ['isotropic', 'fcc', 1],
    ['isotropic, 2D', 'square', 2],
  ])('an ideal gas has the mean and variance of its volume: %s', async (what, lattice, cells) => {
    const [temperature, pressure] = [1.5, 0.3];
    const method = [langevin({ temperature, damping: 0.5 }), mtkBarostat({ pressure, damping: 1, temperature })];
    const options = {
      system: crystal({ lattice, cells, density: 0.2, temperature }),
      method,
      timestep: 0.04,
      neighbors: { skin: 1000 },
    };
    const volumes = (await settledSamples(options, { warmUp: 500, steps: 40_000, every: 10 })).map(
      ({ volume }) => (volume * pressure) / temperature,
    );
    expectMean(`P V / kT, ${what}`, volumes, 5, 0.08);
    expectMean(
      'its variance',
      volumes.map((volume) => (volume - 5) ** 2),
      5,
      0.35,
    );
  });

  // NIST has P = 0.0068 ± 0.0018 at the density 0.776, where dP/dρ is about 11.
  test("the liquid at NIST's pressure has NIST's density and energy", async () => {
    const method = [
      noseHoover({ temperature: 0.85, damping: 0.5 }),
      mtkBarostat({ pressure: 0.0068, damping: 2, temperature: 0.85 }),
    ];
    const options = {
      system: solid({ cells: 5, density: 0.74, temperature: 2 }),
      forces: [lennardJones({ epsilon: 1, sigma: 1, cutoff: 3, tail: true })],
      method,
    };
    const samples = await settledSamples(options, { warmUp: 4000, steps: 30_000, every: 10 });
    expectMean(
      'density',
      samples.map(({ density }) => density),
      0.776,
      0.0012,
      0.0002,
    );
    expectMean(
      'U / N',
      samples.map(({ potentialEnergy }) => potentialEnergy / 500),
      -5.5121,
      0.01,
      0.001,
    );
  });

  test('a crystal takes on a given stress, shear included', async () => {
    const pressure = { xx: 4, yy: 3, zz: 3.5, xy: 0.3, xz: 0, yz: -0.2 };
    const method = [
      langevin({ temperature: 0.3, damping: 0.2 }),
      mtkBarostat({ pressure, damping: 1, temperature: 0.3 }),
    ];
    const samples = await settledSamples(
      { system: solid({ density: 1.06 }), forces: [smooth], method },
      { warmUp: 2000, steps: 12_000, every: 4 },
    );
    // The stress is given in the starting cell's frame, which differs from the present one by the strain, here under 2%.
    Object.values(pressure).forEach((wanted, index) =>
      expectMean(
        `pressure ${index}`,
        samples.map(({ pressureTensor }) => pressureTensor[index]),
        wanted,
        0.01,
        0.005,
      ),
    );
  });

  test('holds the sides of a crystal that is being stretched', async () => {
    const system = solid({ density: 1.06, temperature: 0.1 });
    const length = system.cell.vectors[0][0];
    const method = [
      deform({ lx: `${length} * ramp(1, 1.03)` }),
      langevin({ temperature: 0.05, damping: 0.2 }),
      mtkBarostat({ pressure: { yy: 1, zz: 1 }, damping: 0.5, temperature: 0.05 }),
    ];
    const simulation = await start({ system, forces: [smooth], method });
    const samples = (await samplesOf(simulation.run({ steps: 4000, every: 2 }))).slice(500);
    expectWithin(simulation.cell.vectors[0][0], 1.03 * length, 1e-12);
    expectMean(
      'pressure across',
      samples.map(({ pressureTensor }) => pressureTensor[1]),
      1,
      0.02,
    );
    expect(samples.at(-1).pressureTensor[0]).toBeLessThan(0.5);
  });

  test('follows ramps of temperature and pressure', async () => {
    const method = [
      bussi({ temperature: 'ramp(1, 2)', damping: 0.1 }),
      mtkBarostat({ pressure: 'ramp(2, 8)', damping: 0.5, temperature: 'ramp(1, 2)' }),
    ];
    const samples = await samplesOf(
      (await start({ system: solid(), forces: [smooth], method, timestep: 0.004 })).run({ steps: 5000, every: 4 }),
    );
    expectMean(
      'T less its target',
      samples.map(({ temperature, step }) => temperature - 1 - step / 5000),
      0,
      0.02,
    );
    expectMean(
      'P less its target',
      samples.map(({ pressure, step }) => pressure - 2 - (6 * step) / 5000),
      0,
      0.05,
    );
  });

  test.each([
    [{ boundaries: 'open' }, {}, 'holds a pressure along x, which must then be periodic'],
    [{ temperature: undefined }, {}, 'Give it a "temperature"'],
    [{}, { damping: 0.001 }, 'Lengthen its damping'],
  ])('says what is wrong: %j %j', async (changes, settings, message) => {
    const simulation = await start({
      system: solid(changes),
      forces: [smooth],
      method: [velocityVerlet(), mtkBarostat({ pressure: 50, damping: 1, ...settings })],
    });
    expect((await failureOf(simulation.run({ steps: 10 }))).message).toContain(message);
  });
});

describe('the conserved energy', () => {
  const piston = { pressure: 6, damping: 0.5 };
  const tensor = { xx: 6, yy: 4, zz: 5, xy: 0.3, xz: 0, yz: 0 };
  const bath = { temperature: 2, damping: 0.1 };
  test.each([
    ['NPH', [velocityVerlet(), mtkBarostat(piston)]],
    ['NPT, by axis', [noseHoover(bath), mtkBarostat({ ...piston, temperature: 2, coupling: 'axes' })]],
    ['NPT, under shear', [noseHoover(bath), mtkBarostat({ ...piston, temperature: 2, pressure: tensor })]],
    [
      'NPT, with ramps',
      [
        noseHoover({ ...bath, temperature: 'ramp(1, 3)' }),
        mtkBarostat({ ...piston, temperature: 'ramp(1, 3)', pressure: { ...tensor, xx: 'ramp(2, 12)' } }),
      ],
    ],
    ['velocity rescaling', [velocityRescaling({ temperature: 2, every: 10 })]],
    ['Berendsen', [berendsen(bath)]],
    ['Bussi', [bussi(bath)]],
    ['Langevin with frozen axes', [langevin(bath), freeze({ axes: ['y'] })]],
    ['Brownian dynamics', [brownian({ temperature: 1, friction: 300 })]],
  ])('stays within a thousandth of what %s exchanges', async (_, method) => {
    const simulation = await start({ system: solid({ temperature: 0.6 }), forces: [smooth], method, timestep: 0.0005 });
    const samples = await samplesOf(simulation.run({ steps: 2000, every: 20 }));
    const range = (key) =>
      Math.max(...samples.map((sample) => sample[key])) - Math.min(...samples.map((sample) => sample[key]));
    expect(range('totalEnergy')).toBeGreaterThan(20);
    expect(range('conservedEnergy')).toBeLessThan(1e-3 * range('totalEnergy'));
  });
});

describe('thermostats', () => {
  test("Bussi's gives the kinetic energy its canonical mean and variance", async () => {
    const options = {
      system: solid({ cells: 2, density: 0.7 }),
      forces: [smooth],
      method: bussi({ temperature: 1.5, damping: 0.02 }),
    };
    const kinetic = (await settledSamples(options, { warmUp: 500, steps: 30_000, every: 5 })).map(
      ({ kineticEnergy }) => kineticEnergy / 1.5,
    );
    expectMean('K / kT', kinetic, 46.5, 0.2);
    expectMean(
      'its variance',
      kinetic.map((value) => (value - 46.5) ** 2),
      46.5,
      1.6,
    );
  });

  test('frozen particles stay put, and the rest have the temperature', async () => {
    const simulation = await start({ system: solid(), forces: [smooth] });
    await simulation.edit({ kind: 'define-group', name: 'held', where: 'id <= 40' });
    for (const method of [freeze({ group: 'held' }), berendsen({ temperature: 0.7, damping: 0.005 })])
      await simulation.setMethod(method);
    const before = await simulation.evaluate('sum(xu + yu^2 + zu^3, group(held))');
    await simulation.run({ steps: 50 });
    const { kineticEnergy, degreesOfFreedom } = await simulation.sample();
    expectWithin(await simulation.evaluate('sum(xu + yu^2 + zu^3, group(held))'), before, 1e-9);
    expect(degreesOfFreedom).toBe(3 * 68);
    expectWithin(kineticEnergy, (3 * 68 * 0.7) / 2, 1e-9);
  });

  test("DPD holds its temperature and Groot and Warren's pressure, and conserves momentum", async () => {
    const forces = [dpd({ repulsion: 25, friction: 4.5, temperature: 1, cutoff: 1 })];
    const simulation = await start({
      system: solid({ cells: 5, density: 3 }),
      forces,
      method: velocityVerlet(),
      timestep: 0.01,
    });
    await simulation.run({ steps: 1000 });
    const samples = await samplesOf(simulation.run({ steps: 20_000, every: 10 }));
    // This time step itself raises the temperature by up to 1%. Monte Carlo gives the pressure as 23.653 ± 0.002.
    expectMean(
      'T',
      samples.map(({ temperature }) => temperature),
      1.005,
      0.004,
      0.0012,
    );
    expectMean(
      'P',
      samples.map(({ pressure }) => pressure),
      23.653,
      0.03,
      0.01,
    );
    expect(Math.abs(await simulation.evaluate('sum(vx)'))).toBeLessThan(1e-3);
  });

  // Euler's step in a trap of stiffness k has the variance kT / (k (1 - k Δt / 2γ)), which is reached as 1 - (1 - k Δt / γ)^2n.
  test.each([
    [0, 'lj', 1, 1],
    [40, 'lj', 1, 1],
    [0, 'metal', 8.617343e-5, 1.0364269e-4],
  ])(
    'Brownian particles spread as they must, with a stiffness of %d in %s units',
    async (stiffness, units, boltzmann, toEnergy) => {
      const system = { ...solid({ cells: 12, units }), columns: [{ name: 'start', type: 'f64' }] };
      const forces = [customField({ energy: `${stiffness} / 2 * (xu - start)^2` })];
      const simulation = await start({
        system,
        forces,
        method: brownian({ temperature: 2, friction: 4 }),
        timestep: 0.005,
      });
      await simulation.edit({ kind: 'set', values: { start: 'xu' } });
      await simulation.run({ steps: 100 });
      const kept = (1 - (stiffness * 0.005) / 4) ** 2;
      const variance =
        ((2 * 2 * boltzmann * 0.005) / 4 / toEnergy) * (stiffness ? (1 - kept ** 100) / (1 - kept) : 100);
      const error = Math.sqrt(2 / simulation.count);
      expectWithin((await simulation.evaluate('sum((xu - start)^2) / sum(1)')) / variance, 1, 4 * error);
      expectWithin((await simulation.sample()).temperature / 2, 1, (4 * error) / Math.sqrt(3));
    },
  );
});
