// Argon in physical units must be the reduced Lennard-Jones fluid, by the constants of the SI.
import { crystal, langevin, lennardJones, noseHoover, velocityVerlet } from '@shadowbox/model';
import { describe, test } from 'vitest';
import { start } from '../engine/systems.ts';
import { VARIANTS, expectWithin } from '../reference/variants.ts';

const BOLTZMANN = 1.380649e-23;
const AVOGADRO = 6.02214076e23;
const SIGMA = 3.405e-10;
const EPSILON = 119.8 * BOLTZMANN;
const MASS = 39.948e-3 / AVOGADRO;

/** Each reduced unit, in the units of a system whose energy, time and pressure have these sizes in the SI. */
function argonIn(energy, time, pressure) {
  return {
    length: SIGMA / 1e-10,
    mass: MASS * AVOGADRO * 1e3,
    energy: EPSILON / energy,
    time: (SIGMA * Math.sqrt(MASS / EPSILON)) / time,
    temperature: EPSILON / BOLTZMANN,
    pressure: EPSILON / SIGMA ** 3 / pressure,
    density: MASS / SIGMA ** 3 / 1e3,
  };
}

const SCALES = {
  lj: { length: 1, mass: 1, energy: 1, time: 1, temperature: 1, pressure: 1, density: 1 },
  real: argonIn(4184 / AVOGADRO, 1e-15, 101_325),
  metal: argonIn(1.602176634e-19, 1e-12, 1e5),
};

async function reducedResult(units, makeMethod, options) {
  const { length, mass, energy, time, temperature, pressure, density } = SCALES[units];
  const simulation = await start({
    system: crystal({ lattice: 'fcc', cells: 4, spacing: 1.6 * length, temperature: 2 * temperature, mass, units }),
    forces: [lennardJones({ epsilon: energy, sigma: length, cutoff: 2.5 * length, truncation: 'force-shifted' })],
    method: makeMethod({ temperature: 3 * temperature, damping: 0.2 * time }),
    timestep: 0.004 * time,
    ...options,
  });
  await simulation.run({ steps: 60 });
  const sample = await simulation.sample();
  return {
    time: sample.time / time,
    temperature: sample.temperature / temperature,
    kinetic: sample.kineticEnergy / energy,
    potential: sample.potentialEnergy / energy,
    conserved: sample.conservedEnergy / energy,
    pressure: sample.pressure / pressure,
    density: sample.density / density,
  };
}

describe.each(VARIANTS)('$name', ({ options }) => {
  test.for([
    ['velocity Verlet', () => velocityVerlet()],
    ['Langevin', langevin],
    ['Nosé-Hoover', noseHoover],
  ])('real and metal units give the reduced result under %s', async ([, makeMethod], { annotate }) => {
    const expected = await reducedResult('lj', makeMethod, options);
    let worst = 0;
    for (const units of ['real', 'metal']) {
      for (const [key, value] of Object.entries(await reducedResult(units, makeMethod, options))) {
        // The engine has LAMMPS's constants, which are up to 1.3e-6 from today's.
        expectWithin(value / expected[key], 1, 1e-5, `${key} in ${units} units`);
        worst = Math.max(worst, Math.abs(value / expected[key] - 1));
      }
    }
    await annotate(`largest relative difference ${worst.toExponential(1)}`);
  });
});
