// Published potentials, against the figures that MD++ prints for them (eV and Å), and the minimisers that find those figures.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  crystal,
  embeddedAtom,
  finnisSinclair,
  freeze,
  lennardJones,
  noseHoover,
  stillingerWeber,
  tersoff,
} from '@shadowbox/model';
import { describe, expect, test } from 'vitest';
import { failureOf, samplesOf, start } from '../engine/systems.ts';
import { along, unwrapped } from '../reference/geometry.ts';
import { expectAllWithin, expectWithin } from '../reference/variants.ts';
import { describeWith, sharedData } from '../support/peers.ts';

const silicon = { lattice: 'diamond', spacing: 5.4309529817532409, cells: 3 };
const bcc = (potential, spacing) => ({ force: finnisSinclair({ potential }), lattice: 'bcc', spacing, cells: 5 });
const argon = lennardJones({
  sigma: 3.405,
  epsilon: (119.8 * 1.380662e-23) / 1.6021892e-19,
  cutoff: 2.37343077641 * 3.405,
  truncation: 'force-shifted',
});

/** The energy per atom; the vacancy's, unrelaxed and relaxed; the lattice constant at no pressure and at 5000 MPa. */
const CRYSTALS = {
  "Si, Balamane's": {
    force: stillingerWeber({ potential: 'Si-Balamane' }),
    ...silicon,
    figures: [-4.6299999975, 4.63, 4.63, 5.4309498, 5.35306],
  },
  Si: {
    force: stillingerWeber({ potential: 'Si-2.1675' }),
    ...silicon,
    figures: [-4.3350000006, 4.335, 4.335, 5.4309498, 5.348134],
  },
  Mo: { ...bcc('Mo', 3.1472), figures: [-6.8200023329, 2.579488, 2.550053, 3.1471999, 3.127431] },
  Ta: { ...bcc('Ta', 3.3058), figures: [-8.1000100807, 3.132502, 2.90666, 3.3057997, 3.279803] },
  W: { ...bcc('W', 3.1652), figures: [-8.9000023589, undefined, undefined, 3.1652001] },
  Ar: {
    force: argon,
    lattice: 'fcc',
    spacing: 5.31437,
    cells: 4,
    figures: [-0.0654981397, 0.065498, 0.064999, 5.314364],
  },
};

function startCrystal({ force, lattice, spacing, cells }, changes = {}, options = {}) {
  return start({
    system: crystal({ lattice, spacing, cells, units: 'metal', ...changes }),
    forces: [force],
    precision: 'double',
    ...options,
  });
}

const energyOf = async (simulation) => (await simulation.sample()).potentialEnergy;

async function withVacancy(solid, options) {
  const simulation = await startCrystal(solid, {}, options);
  const perAtom = (await energyOf(simulation)) / simulation.count;
  await simulation.edit({ kind: 'delete', where: 'id == 1' });
  return { simulation, perAtom, formation: async () => (await energyOf(simulation)) - perAtom * simulation.count };
}

function expectFigures(solid) {
  const [cohesive, unrelaxed, relaxed, free, squeezed] = solid.figures;

  test('has its cohesive and vacancy energies', async () => {
    const { simulation, perAtom, formation } = await withVacancy(solid);
    expectWithin(perAtom, cohesive, 1e-8);
    if (!unrelaxed) return;
    expectWithin(await formation(), unrelaxed, 1e-6);
    expect((await simulation.minimize()).descent.stop).toBe('force-tolerance');
    expectWithin(await formation(), relaxed, 1e-6);
  });

  test('relaxes to its lattice constant, free and under pressure', async () => {
    const simulation = await startCrystal(solid, { spacing: 1.01 * solid.spacing });
    await simulation.minimize({ pressure: 0, coupling: 'axes' });
    expectAllWithin(
      simulation.cell.vectors.map((vector, axis) => vector[axis] / solid.cells),
      [free, free, free],
      1e-6,
    );
    if (!squeezed) return;
    // All four of MD++'s figures correspond to an eV/Å³ rounded to 160.2 GPa.
    await simulation.minimize({ pressure: (50_000 * 160.21765) / 160.2 });
    expectWithin(simulation.cell.vectors[0][0] / solid.cells, squeezed, 1e-6);
  });
}

describe.each(Object.entries(CRYSTALS))('%s', (_, solid) => expectFigures(solid));

/** MD++'s tables hold a value and a slope at each of 500 points, joined by cubics. These are tabulated anew, finely and from 0. */
function foiles(name) {
  const rows = readFileSync(join(sharedData, 'mdpp', name), 'utf8')
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number));
  const [distanceStep, densityStep, reach, nearest] = rows[2];
  const table = (block, step, start, weight = () => 1) =>
    Array.from({ length: 10_000 }, (_, index) => {
      const place = Math.max(0, index / 20 - start / step);
      const row = Math.min(498, Math.floor(place));
      const [t, [a, slopeA], [b, slopeB]] = [place - row, ...rows.slice(3 + 500 * block + row)];
      const value = a + (b - a) * t * t * (3 - 2 * t) + step * t * (1 - t) * ((1 - t) * slopeA - t * slopeB);
      return value * weight((index * step) / 20);
    });
  const element = {
    name,
    embedding: table(2, densityStep, 0),
    densities: [table(0, distanceStep, nearest)],
    pairs: [table(1, distanceStep, nearest, (r) => r)],
  };
  return embeddedAtom({
    potential: {
      cutoff: 0.995 * reach,
      distanceStep: distanceStep / 20,
      densityStep: densityStep / 20,
      elements: [element],
    },
  });
}

describeWith(['../shared/data'], "Foiles's embedded atoms", () => {
  const fcc = { lattice: 'fcc', cells: 4 };
  describe('Au', () =>
    expectFigures({
      ...fcc,
      force: foiles('eamdata.AuFoiles'),
      spacing: 4.08,
      figures: [-3.9299999387, 0.97, 0.87985, 4.08, 4.042267],
    }));
  describe('Cu', () =>
    expectFigures({
      ...fcc,
      force: foiles('eamdata.CuFoiles'),
      spacing: 3.615,
      figures: [-3.540000008, 1.264715, 1.216182, 3.6149999, 3.574746],
    }));
});

test("germanium's minimum is -2 ε at 4 × 2^(1/6) σ / √3, and Tersoff's silicon has -4.63 eV at 5.43 Å", async () => {
  const germanium = await startCrystal({
    ...silicon,
    force: stillingerWeber({ potential: 'Ge' }),
    spacing: 5.6,
    cells: 1,
  });
  await germanium.minimize({ pressure: 0 });
  expectAllWithin(
    [(await energyOf(germanium)) / 8, germanium.cell.vectors[0][0]],
    [-2 * 1.93, (4 * 2 ** (1 / 6) * 2.181) / 3 ** 0.5],
    1e-7,
  );
  const bonded = await startCrystal({ ...silicon, force: tersoff({ potential: 'Si' }), cells: 1 });
  await bonded.minimize({ pressure: 0 });
  expectAllWithin([(await energyOf(bonded)) / 8, bonded.cell.vectors[0][0]], [-4.63, 5.43], 0.005);
});

test('a potential in eV is converted for a system in kcal/mol, and refused in reduced units', async () => {
  const simulation = await startCrystal(CRYSTALS.Mo, { units: 'real', cells: 2 });
  expectWithin((await energyOf(simulation)) / 16, -6.8200023329 * 23.06055, 1e-4);
  expect((await failureOf(startCrystal(CRYSTALS.Mo, { units: 'lj' }))).message).toContain('in metal units');
});

test('a turned crystal has the same energy', async () => {
  const orientation = [
    [1, -1, 0],
    [1, 1, -2],
    [1, 1, 1],
  ];
  const simulation = await startCrystal(CRYSTALS.Mo, { orientation, cells: [2, 1, 2] });
  expect(simulation.count).toBe(48);
  expectWithin((await energyOf(simulation)) / 48, CRYSTALS.Mo.figures[0], 1e-8);
});

describe('minimisers', () => {
  const small = { ...CRYSTALS.Mo, cells: 3 };

  test.each(['fire', 'steepest-descent'])('%s finds the relaxed vacancy', async (algorithm) => {
    const { simulation, formation } = await withVacancy(CRYSTALS.Mo);
    expect((await simulation.minimize({ algorithm, forceTolerance: 1e-6 })).descent.stop).toBe('force-tolerance');
    expectWithin(await formation(), CRYSTALS.Mo.figures[2], 1e-6);
  });

  test.each(['conjugate-gradient', 'fire'])('%s relaxes the whole cell to a given stress', async (algorithm) => {
    const { simulation } = await withVacancy(small);
    await simulation.minimize({ algorithm, pressure: { xx: 20_000, yy: -5000, zz: 0, xy: 8000, xz: 0, yz: -3000 } });
    expectAllWithin((await simulation.sample()).pressureTensor, [20_000, -5000, 0, 8000, 0, -3000], 0.01);
  });

  test('say so if the cell cannot bear the tension', async () => {
    const simulation = await startCrystal({ ...small, cells: 2 });
    expect((await failureOf(simulation.minimize({ pressure: -2e6 }))).message).toContain(
      'the cell grows without bound',
    );
  });

  test('give the same bits on any number of threads', async () => {
    const results = [];
    for (const threads of [1, 3]) {
      const { simulation } = await withVacancy(small, { partitions: [2, 2, 1], threads });
      results.push([(await simulation.minimize({ pressure: 0 })).descent, await simulation.snapshot()]);
    }
    expect(results[1]).toEqual(results[0]);
  });

  test('count iterations as steps, end with a sample, and say why they stopped', async () => {
    const { simulation } = await withVacancy(small, { precision: 'mixed' });
    expect(await simulation.minimize({ iterations: 2 })).toMatchObject({ steps: 2, descent: { stop: 'iterations' } });
    expect((await simulation.minimize({ evaluations: 2 })).descent.stop).toBe('evaluations');
    expect((await simulation.minimize({ energyTolerance: 1e-7 })).descent.stop).toBe('energy-tolerance');
    const run = simulation.minimize({ every: 1000 });
    const samples = await samplesOf(run);
    expect(samples.map(({ step, potentialEnergy }) => [step, potentialEnergy])).toEqual([
      [simulation.step, (await run).descent.energy],
    ]);
    expect(await simulation.minimize({ forceTolerance: 1 })).toMatchObject({
      steps: 0,
      descent: { stop: 'force-tolerance' },
    });
    expect((await simulation.minimize({ forceTolerance: 0 })).descent.stop).toBe('no-progress');
    expect(simulation.layout.precision).toBe('mixed');
  });

  test('leave frozen particles, velocities and thermostats as they are', async () => {
    const simulation = await startCrystal(
      small,
      { temperature: 900, mass: 96 },
      { method: noseHoover({ temperature: 300, damping: 0.02 }) },
    );
    await simulation.run({ steps: 20 });
    await simulation.edit({ kind: 'define-group', name: 'held', where: 'id <= 5' });
    await simulation.setMethod(freeze({ group: 'held' }));
    const [before, { reservoirEnergies }] = [await simulation.snapshot(), await simulation.sample()];
    const { descent } = await simulation.minimize();
    const after = await simulation.snapshot();
    expect(descent.energy).toBeLessThan(descent.initialEnergy - 0.5);
    expectAllWithin(unwrapped(after).slice(0, 15), unwrapped(before).slice(0, 15), 1e-14);
    expect(after.columns.velocity).toEqual(before.columns.velocity);
    expect((await simulation.sample()).reservoirEnergies).toEqual(reservoirEnergies);
  });
});

describeWith(['../shared/data'], 'hot silicon in a sheared cell', () => {
  test("has MD++'s energy for each atom, and its force on the first", async () => {
    const lines = readFileSync(join(sharedData, 'mdpp/si64-hot.cn'), 'utf8')
      .split('\n')
      .map((line) => line.trim().split(/\s+/).map(Number));
    const [atoms, matrix] = [lines.slice(1, 65), lines.slice(65, 68)];
    const cell = {
      origin: [0, 0, 0],
      vectors: [0, 1, 2].map((column) => matrix.map((row) => row[column])),
      boundaries: ['periodic', 'periodic', 'periodic'],
    };
    const particles = [{ kind: 'list', columns: { position: atoms.flatMap((atom) => along(cell, atom)) } }];
    const system = { units: 'metal', cell, types: [{ name: 'Si', mass: 28.0855 }], particles };
    const simulation = await start({
      system,
      forces: [stillingerWeber({ potential: 'Si-Balamane' })],
      precision: 'double',
      partitions: [2, 1, 2],
    });
    const { columns } = await simulation.snapshot({ forces: true, energies: true });
    expectAllWithin(
      columns.energy,
      atoms.map((atom) => atom[6]),
      1e-7,
    );
    expectAllWithin(columns.force.slice(0, 3), [0.7181609922, 0.7510019336, -1.0124094692], 1e-7);
    expectWithin(await energyOf(simulation), -287.8920484275, 1e-6);
  });
});
