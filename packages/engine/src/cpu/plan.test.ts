import { box } from '@shadowbox/model';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { planFor } from './_test/setups.ts';
import { Grid, cutsOf } from './grid.ts';

const liquid = (count, request = {}) =>
  planFor({ count, cell: box({ lengths: Math.cbrt(count / 0.8) }), ...request }).plan;
const product = ([a, b, c]) => a * b * c;

test('threads default to the cores, and to fewer for a small system', () => {
  expect([100, 100_000].map((count) => liquid(count).threads)).toEqual([1, 8]);
  expect(liquid(4000, { cores: 64 }).threads).toBeLessThan(16);
  expect(liquid(100, { threads: 5 }).threads).toBe(5);
  expect(liquid(100, { leased: 3 }).threads).toBe(3);
  expect(liquid(100_000, { inline: true }).threads).toBe(1);
});

test('a pinned grid is kept, and bounds the threads with a notice', () => {
  const plan = liquid(100_000, { threads: 8, partitions: [1, [0.2, 0.3], 1] });
  expect(plan).toMatchObject({
    threads: 3,
    partitions: [1, 3, 1],
    cuts: [
      [0, 1],
      [0, 0.2, 0.3, 1],
      [0, 1],
    ],
  });
  expect(plan.notices).toEqual([expect.stringContaining('Only 3 of 8 threads')]);
});

test('the grid cuts across the long side, and never along z in a plane', () => {
  expect(planFor({ count: 10_000, cell: box({ lengths: [10, 120, 10] }), threads: 4 }).plan.partitions).toEqual([
    1, 4, 1,
  ]);
  expect(
    planFor({ count: 10_000, cell: box({ lengths: [100, 100] }), dimension: 2, threads: 8 }).plan.partitions,
  ).toEqual([4, 2, 1]);
  expect(liquid(100_000, { threads: 7 }).partitions.toSorted()).toEqual([1, 1, 7]);
});

test('threads get equal shares, and mixed precision never gets a partition wider than 128 ranges', () => {
  const length = fc.integer({ min: 3, max: 3000 });
  fc.assert(
    fc.property(
      fc.tuple(length, length, length),
      fc.integer({ min: 1, max: 48 }),
      fc.nat(2_000_000),
      (lengths, threads, most) => {
        const count = Math.min(most, product(lengths));
        const { plan } = planFor({ cell: box({ lengths }), count, threads });
        expect(product(plan.partitions) % threads).toBe(0);
        const widest = Math.max(...lengths.map((each, axis) => each / plan.partitions[axis] / 2.8));
        if (plan.precision === 'mixed') expect(widest).toBeLessThan(128.001);
        else expect(plan.notices).toEqual([expect.stringContaining('computed in double precision')]);
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});

test('a long liquid is cut for the sake of f32, and not in double', () => {
  const request = { count: 200_000, cell: box({ lengths: [2500, 10, 10] }), threads: 1 };
  expect(planFor(request).plan).toMatchObject({ precision: 'mixed', partitions: [14, 1, 1], notices: [] });
  expect(planFor({ ...request, precision: 'double' }).plan.partitions).toEqual([1, 1, 1]);
});

test("memory is refused with need and limit, for the machine and for each thread's 32-bit heap", () => {
  expect(() => liquid(10_000_000, { memory: 2 ** 30 })).toThrow(
    /^10,000,000 particles need about [2-4](\.\d)? GiB of memory, and the limit here is 1 GiB/,
  );
  expect(() => liquid(50_000_000, { threads: 2 })).toThrow(/GiB a thread\. Use at least [4-6] threads/);
  expect(liquid(50_000_000, { cores: 1 }).threads).toBeGreaterThanOrEqual(4);
  expect(() => liquid(3e9, { memory: Infinity })).toThrow('at most 2147483647 particles');
});

test('each partition has one owner, and shares differ by one at most', () => {
  const slabs = fc.integer({ min: 1, max: 6 });
  fc.assert(
    fc.property(fc.tuple(slabs, slabs, slabs), fc.integer({ min: 1, max: 20 }), (shape, workers) => {
      const grid = new Grid(cutsOf(shape), workers);
      const shares = Array.from({ length: workers }, (_, worker) => grid.ownedBy(worker));
      expect(shares.flat().map((index) => grid.indexOf(grid.slabsOf(index)))).toEqual([
        ...new Array(product(shape)).keys(),
      ]);
      shares.forEach((share, worker) => share.forEach((index) => expect(grid.ownerOf(index)).toBe(worker)));
      const sizes = shares.map(({ length }) => length);
      expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
    }),
    { seed: 2 },
  );
});
