import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeBackends } from './backends.ts';
import { TRUNCATIONS, forAll, forceRecipes, makeCase, recipes } from './cases.ts';
import { unwrapped } from './geometry.ts';
import { expectAllWithin, expectReferenceForces, withSimulation } from './variants.ts';

const only = fc.constantFrom;
const clusters = only('clusters', 'on cuts and faces');

const FAMILIES = {
  'any small system': {},
  'cells smaller than the cutoff': { size: only('below the cutoff') },
  'particles on cuts and faces': { placement: only('on cuts and faces'), size: only('whole', 'ordinary') },
  'thin and empty partitions': { grid: only('thin'), count: only(5, 40) },
  'cells far from the origin': { offset: only(1e4, 1e6) },
  'cells 10,000 diameters long': { size: only('long'), placement: clusters },
  'dense clusters in a big cell': { size: only('large', 'vast'), placement: only('clusters'), count: only(200) },
  'particles many boxes away': { placement: only('many boxes away') },
  'particles far outside an open cell': {
    placement: only('outside an open cell'),
    boundaries: fc.tuple(only('open'), only('open', 'periodic'), only('open', 'periodic')),
  },
  'no, one and two particles': { count: only(0, 1, 2) },
  'forty types': { typeCount: only(40), forces: fc.tuple(forceRecipes({ tail: only(false) })) },
};

for (const truncation of TRUNCATIONS) {
  for (const isUniform of [true, false]) {
    FAMILIES[`${truncation} truncation, ${isUniform ? 'one set' : 'many sets'} of parameters`] = {
      size: only('ordinary'),
      typeCount: only(3),
      forces: fc.tuple(forceRecipes({ truncation: only(truncation), isUniform: only(isUniform) })),
    };
  }
}

async function check(recipe, variant, threads) {
  const options = { ...makeCase(recipe), ...variant.options, threads };
  await withSimulation(options, async (simulation) => {
    const frame = await expectReferenceForces(simulation, options.forces, variant);
    const { id, type, position } = options.system.particles[0].columns;
    expect([[...frame.columns.id], [...frame.columns.type]]).toEqual([id, type]);
    const size = Math.max(...[position, frame.cell.vectors].flat(2).map(Math.abs));
    expectAllWithin(unwrapped(frame), position, 1e-11 * size, 'unwrapped position');
  });
}

describeBackends('equals the all-pairs sum for', (variant) => {
  Object.entries(FAMILIES).forEach(([title, fixed], index) => {
    const runs =
      index === 0 ? 60 * (variant.effort ?? 1) : title.includes('truncation') || title === 'forty types' ? 4 : 15;
    test(title, () => forAll(recipes(fixed), runs, index, (recipe) => check(recipe, variant)));
  });

  test('systems on three threads', () => forAll(recipes(), 4, 99, (recipe) => check(recipe, variant, 3)));
});

describeBackends('stays accurate', (variant) => {
  test('for a cluster that has drifted far out of an open cell', () =>
    forAll(
      recipes({ boundaries: fc.tuple(only('open'), only('open'), only('open')), size: only('ordinary') }),
      10,
      98,
      (recipe) => {
        const options = { ...makeCase(recipe), ...variant.options };
        return withSimulation(options, async (simulation) => {
          for (const distance of [1e3, -1e5, 1e7]) {
            await simulation.edit({
              kind: 'displace',
              by: [distance, -distance, recipe.dimension === 3 ? distance / 2 : 0],
            });
            await expectReferenceForces(simulation, options.forces, variant);
          }
        });
      },
    ));
});
