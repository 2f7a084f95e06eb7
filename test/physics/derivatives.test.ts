// The engine against itself: central differences of its energy, in double precision.
import fc from 'fast-check';
import { test } from 'vitest';
import { forAll, forceRecipes, makeCase, recipes } from '../reference/cases.ts';
import { expectWithin, withSimulation } from '../reference/variants.ts';

const only = fc.constantFrom;
const endless = only('periodic', 'periodic', 'open');
/** The energy of a plain cutoff jumps, so it has no derivative. */
const continuous = recipes({
  boundaries: fc.tuple(endless, endless, endless),
  size: only('ordinary', 'thin on one axis'),
  placement: only('uniform'),
  count: only(40),
  forces: fc.tuple(forceRecipes({ truncation: only('shifted', 'force-shifted', 'switched') })),
});
const SHIFT = 1e-6;

/** `change(amount)` sets the coordinate to its first value plus the amount. Rounding limits the result to about 1e-7. */
async function minusSlope(simulation, change) {
  const energies = [];
  for (const amount of [-SHIFT, SHIFT, 0]) {
    await simulation.edit(change(amount));
    energies.push((await simulation.sample()).potentialEnergy);
  }
  return (energies[0] - energies[1]) / (2 * SHIFT);
}

const forEachCase = (seed, check) =>
  forAll(continuous, 10, seed, (recipe) => withSimulation({ ...makeCase(recipe), precision: 'double' }, check));

test('force is minus the derivative of the energy', () =>
  forEachCase(1, async (simulation) => {
    const { id, position, force } = (await simulation.snapshot({ forces: true })).columns;
    for (const row of [0, id.length - 1]) {
      for (let axis = 0; axis < simulation.dimension; axis++) {
        const index = 3 * row + axis;
        const expected = await minusSlope(simulation, (amount) => ({
          kind: 'set',
          where: `id == ${id[row]}`,
          values: {
            x: position[3 * row],
            y: position[3 * row + 1],
            z: position[3 * row + 2],
            ['xyz'[axis]]: position[index] + amount,
          },
        }));
        expectWithin(force[index], expected, 1e-6 * (1 + Math.abs(expected)), `force[${index}]`);
      }
    }
  }));

test('the virial is minus the derivative of the energy by strain, and its trace by volume', () =>
  forEachCase(2, async (simulation) => {
    const { cell, dimension } = simulation;
    const { virial, pressure, kineticEnergy, volume } = await simulation.sample();
    const bySlope = (strain) =>
      minusSlope(simulation, (amount) => ({
        kind: 'change-cell',
        cell: { ...cell, vectors: cell.vectors.map((vector) => strain(vector, amount)) },
      }));
    for (const [term, [a, b]] of [
      [0, 0],
      [1, 1],
      [2, 2],
      [0, 1],
      [0, 2],
      [1, 2],
    ].entries()) {
      const expected =
        b < dimension ? await bySlope((vector, amount) => vector.with(a, vector[a] + amount * vector[b])) : 0;
      expectWithin(virial[term], expected, 1e-6 * (10 + Math.abs(expected)), `virial[${term}]`);
    }
    const work = await bySlope((vector, amount) => vector.map((value) => value * (1 + amount) ** (1 / dimension)));
    const ideal = (2 * kineticEnergy) / dimension;
    expectWithin(pressure * volume - ideal, work, 1e-6 * (10 + Math.abs(work)), 'the excess of pV');
  }));
