import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { startThreads } from '../../packages/atomics-sync/src/_test/threads.ts';
import { loadKernels } from '../../packages/engine/src/cpu/node/assets.ts';
import { createChannels } from '../../packages/engine/src/cpu/transport.ts';
import { sum } from '../physics/statistics.ts';
import { forAll, makeCase, recipes } from '../reference/cases.ts';
import { imageFinder, rowOf } from '../reference/geometry.ts';
import { SUMS, exchangeOn } from './exchange-job.ts';

const THREADS = 3;
const threads = startThreads(new URL('./exchange-job.ts', import.meta.url), THREADS);
afterAll(threads.close);
const kernels = await loadKernels();
const ascending = (values) => values.toSorted((a, b) => a - b);

/** For each particle, the id of every particle and image within `depth` of it. */
function neighborsByAllPairs({ cell, dimension, particles }, depth) {
  const { id, position } = particles[0].columns;
  const forImages = imageFinder(cell, dimension, depth);
  return id.map((_, row) => {
    const near = [];
    id.forEach((other, otherRow) => {
      const [x, y, z] = rowOf(position, row).map((value, axis) => value - position[3 * otherRow + axis]);
      forImages(x, y, z, (_x, _y, _z, distance) => distance > 0 && near.push(other));
    });
    return near;
  });
}

const cases = recipes({
  size: fc.constantFrom('ordinary', 'ordinary', 'thin on one axis'),
  count: fc.constantFrom(60, 2),
  grid: fc.constantFrom('even', 'thin', 'uneven'),
  typeCount: fc.constant(1),
});

describe.each([
  ['one thread', (request) => [exchangeOn(0, kernels, undefined, request)]],
  ['three threads', (request) => threads.callAll('exchangeOn', kernels, createChannels(THREADS, 1), request)],
  [
    'mailboxes of 32 bytes',
    (request) => threads.callAll('exchangeOn', kernels, createChannels(THREADS, 1, 32), request),
  ],
])('with %s', (_, exchange) => {
  test.for([
    ['a full shell', { depth: 2.7, isFull: true }],
    ['half a shell', { depth: 2.7, isFull: false }],
  ])('any column goes out to %s and is summed back', ([, shell]) =>
    forAll(cases, 6, 1, async (recipe) => {
      const { system, partitions } = makeCase(recipe);
      const particles = (await exchange({ system, partitions, shell })).flat().sort((a, b) => a.id - b.id);
      expect(particles.map(({ id }) => id)).toEqual(system.particles[0].columns.id);
      const expected = neighborsByAllPairs(system, shell.depth);
      particles.forEach(({ id, seen, charges, received }, row) => {
        const givers = particles.flatMap((giver) => giver.seen.filter((each) => each === id).map(() => giver.id));
        expect(charges).toEqual(seen.map((each) => each / 8));
        expect(received).toEqual(
          SUMS.map(({ width }) => Array.from({ length: width }, (_, place) => sum(givers) * (place + 1))),
        );
        if (shell.isFull) expect(ascending(seen)).toEqual(expected[row]);
        else expect(new Set([...seen, ...givers])).toEqual(new Set(expected[row]));
      });
    }),
  );
});

test.for([[[0, 0, 0]], [[1, 0, 3]], [[511, 512, 2000]]])(
  'a gather of %j numbers reaches every worker in order',
  async ([lengths]) => {
    const expected = [0, 1, 2].map((round) =>
      lengths.flatMap((length, rank) => Array.from({ length }, (_, index) => 1e4 * rank + index + round)),
    );
    expect(await threads.callAll('gatherOn', createChannels(THREADS, 1), lengths)).toEqual([
      expected,
      expected,
      expected,
    ]);
  },
);
