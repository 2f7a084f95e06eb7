// Reference data of the National Institute of Standards and Technology, Standard Reference Simulation Website.
import { crystal, langevin, lennardJones } from '@shadowbox/model';
import { expect, test } from 'vitest';
import { samplesOf, start } from '../engine/systems.ts';
import { allPairs } from '../reference/all-pairs.ts';
import { describeBackends } from '../reference/backends.ts';
import { VARIANTS, expectWithin } from '../reference/variants.ts';
import { describeWith } from '../support/peers.ts';
import { cubic, tilted } from './nist-files.ts';
import { blocked, shown } from './statistics.ts';

// Configuration, cutoff and truncation; U, W and the tail as NIST prints them; U and W from an independent f64 sum.
const ROWS = [
  [1, 3, 'plain', '-4351.5', '-568.67', '-198.49', -4351.54019454, -568.665465318],
  [2, 3, 'plain', '-690.00', '-568.46', '-24.230', -690.004045173, -568.457340738],
  [3, 3, 'plain', '-1146.7', '-1164.9', '-49.622', -1146.66742083, -1164.94965071],
  [4, 3, 'plain', '-16.790', '-46.249', '-0.54517', -16.7903213046, -46.2491967463],
  [1, 4, 'plain', '-4467.5', '-1263.9', '-83.769', -4467.49572495, -1263.88337187],
  [2, 4, 'plain', '-704.60', '-655.99', '-10.226', -704.603319727, -655.987560707],
  [3, 4, 'plain', '-1175.4', '-1337.1', '-20.942', -1175.38056723, -1337.1026173],
  [4, 4, 'plain', '-17.060', '-47.869', '-0.23008', -17.0604532203, -47.8688281911],
  [1, 3, 'force-shifted', '-3870.9', '317.54', '0.0000', -3870.92488578, 317.538346012],
  [2, 3, 'force-shifted', '-620.12', '-445.33', '0.0000', -620.119860998, -445.33104962],
  [3, 3, 'force-shifted', '-1021.0', '-935.78', '0.0000', -1020.96570748, -935.777201176],
  [4, 3, 'force-shifted', '-15.001', '-43.096', '0.0000', -15.0014022869, -43.0960055392],
];
const TILTED = { energy: -505.78567945268367, virial: 557.530043236, tail: -29.37186430697248 };

const trace = ([xx, yy, zz]) => xx + yy + zz;

/** U and W have no tail in NIST's tables. */
async function measure(system, cutoff, truncation, options) {
  const force = lennardJones({ epsilon: 1, sigma: 1, cutoff, truncation });
  const simulation = await start({ system, forces: [force], ...options });
  const { potentialEnergy, virial } = await simulation.sample();
  if (truncation === 'plain') await simulation.setForce({ ...force, tail: true });
  return { energy: potentialEnergy, virial: trace(virial), tail: (await simulation.sample()).tailEnergy };
}

describeWith(['../shared/data'], "NIST's Lennard-Jones configurations", () => {
  describeBackends('', ({ options, published }) => {
    test('gives all thirteen', async ({ annotate }) => {
      const worst = { energy: 0, virial: 0, tail: 0 };
      const compare = (found, expected, label) => {
        for (const key of Object.keys(worst)) {
          expectWithin(found[key], expected[key], published[key] * Math.abs(expected[key]), `${label}: ${key}`);
          worst[key] = Math.max(worst[key], Math.abs(found[key] / expected[key] - 1) || 0);
        }
      };
      for (const partitions of [
        [1, 1, 1],
        [3, 2, 2],
      ]) {
        for (const [configuration, cutoff, truncation, u, w, printedTail, energy, virial] of ROWS) {
          const system = cubic(configuration);
          const found = await measure(system, cutoff, truncation, { ...options, partitions });
          const count = system.particles[0].columns.position.length / 3;
          const factor =
            truncation === 'plain' ? ((8 * Math.PI) / 3) * (count ** 2 / system.cell.vectors[0][0] ** 3) : 0;
          const tail = factor * (cutoff ** -9 / 3 - cutoff ** -3);
          compare(found, { energy, virial, tail }, `configuration ${configuration}, ${truncation} at ${cutoff}`);
          expect([energy, virial, found.tail].map((value) => value.toPrecision(5))).toEqual([u, w, printedTail]);
        }
        compare(await measure(tilted(), 3, 'plain', { ...options, partitions }), TILTED, 'tilted');
      }
      await annotate(
        `largest relative errors: ${Object.entries(worst)
          .map(([key, error]) => `${key} ${error.toExponential(1)}`)
          .join(', ')}`,
      );
    });
  });

  test('the all-pairs reference gives the tilted one', () => {
    const { cell, types, particles } = tilted();
    const frame = { cell, types, dimension: 3, columns: { ...particles[0].columns, type: new Int32Array(300) } };
    const force = lennardJones({ epsilon: 1, sigma: 1, cutoff: 3 });
    const { energy, virial } = allPairs(frame, [force]);
    expect(energy).toBeCloseTo(TILTED.energy, 9);
    expect(trace(virial)).toBeCloseTo(TILTED.virial, 8);
    expect(allPairs(frame, [{ ...force, tail: true }]).tailEnergy).toBeCloseTo(TILTED.tail, 9);
  });
});

test.for(VARIANTS)(
  "$name meets NIST's Monte Carlo at T = 0.85 and density 0.776",
  async ({ options }, { annotate }) => {
    const simulation = await start({
      system: crystal({ lattice: 'fcc', cells: 5, density: 0.776, temperature: 3 }),
      forces: [lennardJones({ epsilon: 1, sigma: 1, cutoff: 3, tail: true })],
      method: langevin({ temperature: 'if(step < 1000, 2.5, 0.85)', damping: 0.25, timestep: 0.005 }),
      ...options,
    });
    await simulation.run({ steps: 3000 });
    const samples = await samplesOf(simulation.run({ steps: 50_000, every: 20 }));
    const energy = blocked(samples.map(({ potentialEnergy, count }) => potentialEnergy / count));
    const pressure = blocked(samples.map(({ pressure }) => pressure));
    await annotate(`U/N ${shown(energy)}, pressure ${shown(pressure)}`);
    expect(energy.error).toBeLessThan(0.002);
    expectWithin(energy.mean, -5.5121, 4 * Math.hypot(energy.error, 4.55e-4), 'U/N');
    expectWithin(pressure.mean, 6.7714e-3, 4 * Math.hypot(pressure.error, 1.77e-3), 'the pressure');
  },
);
