import { InputError, box, crystal, externalForce, noseHoover, velocityVerlet } from '@shadowbox/model';
import { describe, expect, test } from 'vitest';
import { mean, sum } from '../physics/statistics.ts';
import { cross, rowOf, unwrapped } from '../reference/geometry.ts';
import { VARIANTS, expectAllWithin, expectReferenceForces, expectWithin } from '../reference/variants.ts';
import { failureOf, melt, pairForce, particlesAt, particlesOf, start } from './systems.ts';

const TYPES = [
  { name: 'A', mass: 1 },
  { name: 'B', mass: 3 },
];

/** A liquid of two types on several partitions, whose particles have crossed faces. */
async function mixture(crystalChanges = {}) {
  const options = melt({ partitions: [2, 3, 1] }, crystalChanges);
  const simulation = await start({ ...options, system: { ...options.system, types: TYPES } });
  await simulation.edit({ kind: 'set', where: 'id % 3 == 0', type: 'B' });
  await simulation.run({ steps: 40 });
  return simulation;
}

const particles = async (simulation) => particlesOf(await simulation.snapshot());
const twiceKinetic = (list) => sum(list.map(({ mass, vx, vy, vz }) => mass * (vx ** 2 + vy ** 2 + vz ** 2)));
const momentum = (list) => ['vx', 'vy', 'vz'].map((key) => sum(list.map((each) => each.mass * each[key])));

function angularMomentum(frame) {
  const points = unwrapped(frame);
  const terms = particlesOf(frame).map(({ mass, vx, vy, vz }, row) =>
    cross(rowOf(points, row), [mass * vx, mass * vy, mass * vz]),
  );
  return [0, 1, 2].map((axis) => sum(terms.map((term) => term[axis])));
}

describe('selections', () => {
  const sphere = { kind: 'sphere', center: [3, 3, 3], radius: 2.5 };
  const slab = { kind: 'block', lower: [1, null, null], upper: [4, null, 5] };
  const inSphere = ({ x, y, z }) => Math.hypot(x - 3, y - 3, z - 3) <= 2.5;
  const inSlab = ({ x, z }) => x >= 1 && x <= 4 && z <= 5;
  const rods = Array.from({ length: 2000 }, (_, index) => ({
    kind: 'cylinder',
    center: [index / 400, 2, 0],
    axis: 'z',
    radius: 0.7,
  }));

  test.for([
    ['a sphere', { region: sphere }, inSphere],
    ['a block', { region: slab }, inSlab],
    [
      'a cylinder',
      { region: { kind: 'cylinder', center: [9, 2, 4], axis: 'x', radius: 2 } },
      ({ y, z }) => Math.hypot(y - 2, z - 4) <= 2,
    ],
    [
      'a half-space',
      { region: { kind: 'half-space', point: [1, 2, 3], normal: [1, -1, 0] } },
      ({ x, y }) => x - y >= -1,
    ],
    [
      'a prism',
      {
        region: {
          kind: 'prism',
          origin: [1, 1, 1],
          vectors: [
            [3, 0, 0],
            [2, 4, 0],
            [0, 0, 4],
          ],
        },
      },
      ({ x, y, z }) => [(x - 1 - (y - 1) / 2) / 3, (y - 1) / 4, (z - 1) / 4].every((part) => part >= 0 && part <= 1),
    ],
    ['a union', { region: { kind: 'union', regions: [sphere, slab] } }, (each) => inSphere(each) || inSlab(each)],
    [
      'a union of 2000 shapes',
      { region: { kind: 'union', regions: rods } },
      ({ x, y }) => rods.some(({ center }) => Math.hypot(x - center[0], y - 2) <= 0.7),
    ],
    [
      'an intersection with an outside',
      { region: { kind: 'intersection', regions: [slab, { kind: 'outside', region: sphere }] } },
      (each) => inSlab(each) && !inSphere(each),
    ],
    [
      'a region and a formula',
      { region: slab, where: 'isType(B) || vx > 1' },
      (each) => inSlab(each) && (each.type === 1 || each.vx > 1),
    ],
  ])('delete takes just the particles in %s', async ([, selection, isSelected]) => {
    const simulation = await mixture();
    const kept = (await particles(simulation)).filter((each) => !isSelected(each));
    await simulation.edit({ kind: 'delete', ...selection });
    expect(kept.length).toBeLessThan(250);
    expect(await particles(simulation)).toEqual(kept);
    expect(simulation.count).toBe(kept.length);
  });
});

test('forces are right after each kind of edit', async () => {
  const simulation = await mixture();
  const forces = [{ ...pairForce, tail: true, pairs: [{ types: ['B', 'B'], epsilon: 0.5, sigma: 0.8 }] }];
  await simulation.setForce(forces[0]);
  for (const edit of [
    { kind: 'set', where: 'x < 3', type: 'B' },
    { kind: 'displace', by: ['0.05 * sin(id)', -21, 3] },
    { kind: 'delete', where: 'z > 4' },
    { kind: 'change-cell', cell: box({ lengths: [7, 8, 9], tilt: [1, 2, -1], origin: [-3, 1, 0] }) },
    { kind: 'change-cell', cell: box({ lengths: 40, origin: [-9, -9, -9], boundaries: 'open' }), remap: false },
    { kind: 'add-particles', source: { kind: 'list', columns: { position: [-8, 0, 0, -8, 1.1, 0], type: [1, 0] } } },
    { kind: 'delete' },
  ]) {
    await simulation.edit(edit);
    await expectReferenceForces(simulation, forces, VARIANTS[1]);
    await simulation.run({ steps: 5 });
  }
  expect(await simulation.sample()).toMatchObject({ count: 0, temperature: 0, pressure: 0, totalEnergy: 0 });
});

test('set evaluates every formula, and its selection, on the old values', async () => {
  const simulation = await mixture();
  const before = await particles(simulation);
  await simulation.edit({ kind: 'set', where: 'vx > 0', values: { vx: 'vy', vy: 'vx - largest(vx)' } });
  const fastest = Math.max(...before.map(({ vx }) => vx));
  expect(await particles(simulation)).toEqual(
    before.map((each) => (each.vx > 0 ? { ...each, vx: each.vy, vy: each.vx - fastest } : each)),
  );
});

test('displace moves particles however far, and counts the faces they cross', async () => {
  const simulation = await mixture();
  const before = unwrapped(await simulation.snapshot());
  await simulation.edit({ kind: 'displace', where: 'id <= 100', by: ['id', -50, 0] });
  const shift = (index) => (index < 300 ? [Math.floor(index / 3) + 1, -50, 0][index % 3] : 0);
  expectAllWithin(
    unwrapped(await simulation.snapshot()),
    before.map((value, index) => value + shift(index)),
    1e-12,
  );
});

test.for([
  [true, [6, 1, 15]],
  [false, [2, 4, 5]],
])('change-cell with remap %s', async ([remap, expected]) => {
  const simulation = await start({ system: particlesAt([[2, 4, 5]]) });
  const cell = box({ lengths: [20, 5, 30], origin: [0, -1, 0], tilt: [5, 0, 0], boundaries: 'open' });
  await simulation.edit({ kind: 'change-cell', cell, remap });
  expect(simulation.cell).toEqual(cell);
  expectAllWithin((await simulation.snapshot()).columns.position, expected, 1e-14);
});

describe('velocities', () => {
  test.for(
    ['threefry', 'park-miller-by-id', 'park-miller-by-position'].flatMap((generator) => [
      [generator, 'gaussian', 3],
      [generator, 'uniform', 1.8],
    ]),
  )(
    '%s, %s: the exact temperature, no momentum, equipartition and the right shape',
    async ([generator, distribution, kurtosis]) => {
      const system = { ...crystal({ lattice: 'sc', cells: 20, spacing: 1.1 }), types: TYPES };
      const simulation = await start({ system, partitions: [2, 1, 2] });
      await simulation.edit(
        { kind: 'set', where: 'id % 2', type: 'B' },
        { kind: 'velocities', temperature: 2, generator, distribution },
      );
      const list = await particles(simulation);
      expect(twiceKinetic(list)).toBeCloseTo(2 * (3 * 8000 - 3), 7);
      expectAllWithin(momentum(list), [0, 0, 0], 1e-9);
      const heavy = list
        .filter(({ type }) => type === 1)
        .flatMap(({ vx, vy, vz }) => [vx, vy, vz].map((v) => (3 * v * v) / 2));
      // A normal deviate's square has the variance 2, and its fourth power 96.
      expectWithin(mean(heavy), 1, 4 * Math.sqrt(2 / 12_000), 'the mean square');
      expectWithin(
        mean(heavy.map((square) => square ** 2)),
        kurtosis,
        4 * Math.sqrt(96 / 12_000),
        'the mean fourth power',
      );
    },
  );

  test('are drawn for a selection alone, or added to the present ones', async () => {
    const simulation = await mixture();
    const before = await particles(simulation);
    await simulation.edit({ kind: 'velocities', where: 'vx > 0', temperature: 0.5, add: true });
    const changes = (await particles(simulation)).map((each, row) => ({
      ...each,
      ...Object.fromEntries(['vx', 'vy', 'vz'].map((key) => [key, each[key] - before[row][key]])),
    }));
    const chosen = changes.filter((_, row) => before[row].vx > 0);
    expect(twiceKinetic(chosen)).toBeCloseTo(0.5 * (3 * chosen.length - 3), 9);
    expect(twiceKinetic(changes.filter((_, row) => before[row].vx <= 0))).toBe(0);
    expect(Object.keys((await simulation.snapshot()).columns)).toEqual([
      'id',
      'type',
      'groups',
      'position',
      'velocity',
      'image',
    ]);
  });

  test('are scaled to a temperature, with the degrees of freedom that are given', async () => {
    const simulation = await mixture();
    await simulation.edit({ kind: 'scale-velocities', temperature: 0.7 });
    expect((await simulation.sample()).temperature).toBeCloseTo(0.7, 12);
    await simulation.edit({ kind: 'scale-velocities', where: 'id <= 10', temperature: 2, removedDegreesOfFreedom: 1 });
    expect(twiceKinetic((await particles(simulation)).slice(0, 10))).toBeCloseTo(58, 11);
    await simulation.edit({ kind: 'scale-velocities', temperature: 0 });
    await expect(simulation.edit({ kind: 'scale-velocities', temperature: 1 })).rejects.toThrow(
      'Draw velocities for them first',
    );
  });

  test.for([
    ['fcc', 4],
    ['hexagonal', 8],
    ['sc', [5, 1, 1]],
  ])('lose their momentum and angular momentum on %s', async ([lattice, cells]) => {
    const simulation = await start({ system: crystal({ lattice, cells, spacing: 1.5, temperature: 1 }) });
    await simulation.edit(
      { kind: 'displace', by: [3.3, 1, 0] },
      { kind: 'set', values: { vx: 'vx + 1 - yu', vy: 'vy + xu' } },
    );
    await simulation.edit({ kind: 'zero-momentum', angular: true });
    const frame = await simulation.snapshot();
    expectAllWithin([...momentum(particlesOf(frame)), ...angularMomentum(frame)], [0, 0, 0, 0, 0, 0], 1e-9);
    expect((await simulation.sample()).temperature).toBeGreaterThan(0.2);
  });

  test('a selection by velocity is made once for both kinds of momentum', async () => {
    const simulation = await mixture();
    const twin = await mixture();
    await simulation.edit({ kind: 'zero-momentum', where: 'vx > 0', angular: true });
    await twin.edit(
      { kind: 'define-group', name: 'g', where: 'vx > 0' },
      { kind: 'zero-momentum', group: 'g', angular: true },
    );
    expectAllWithin((await simulation.snapshot()).columns.velocity, (await twin.snapshot()).columns.velocity, 1e-12);
  });

  test('of one particle give it the temperature', async () => {
    const simulation = await start({ system: particlesAt([[1, 1, 1]], {}, { velocities: { temperature: 2 } }) });
    expect((await simulation.sample()).temperature).toBeCloseTo(2, 12);
  });
});

describe('groups', () => {
  test('keep their members as they move, and only those are moved by a method on the group', async () => {
    const simulation = await mixture();
    const before = await particles(simulation);
    await simulation.edit({ kind: 'define-group', name: 'left half', where: 'x < 3' });
    await simulation.setMethod(
      noseHoover({ name: 'velocity-verlet', group: 'left half', temperature: 2, damping: 0.5 }),
    );
    const points = unwrapped(await simulation.snapshot());
    await simulation.run({ steps: 80 });
    const frame = await simulation.snapshot();
    const moved = unwrapped(frame);
    particlesOf(frame).forEach(({ groups, vx }, row) => {
      const isMember = before[row].x < 3;
      expect([groups, vx !== before[row].vx, Math.abs(moved[3 * row] - points[3 * row]) > 1e-12]).toEqual([
        +isMember,
        isMember,
        isMember,
      ]);
    });
  });

  test('number 32 at most, and a removed one frees its place', async () => {
    const simulation = await mixture();
    for (let bit = 0; bit < 32; bit++)
      await simulation.edit({ kind: 'define-group', name: `g${bit}`, where: `id <= ${bit + 1}` });
    await expect(simulation.edit({ kind: 'define-group', name: 'more' })).rejects.toThrow('at most 32 groups');
    await simulation.edit(
      { kind: 'remove-group', name: 'g9' },
      { kind: 'define-group', name: 'more', group: 'g31', where: '!group(g29)' },
    );
    await simulation.edit({ kind: 'define-group', name: 'g0', where: 'id > 32' });
    const counts = await Promise.all(
      ['all', 'g0', 'g31', 'more'].map((name) => simulation.evaluate(`sum(group(${name}))`)),
    );
    expect(counts).toEqual([256, 224, 32, 2]);
    await simulation.setMethod(velocityVerlet({ group: 'g0' }));
    await simulation.setMethod(velocityVerlet({ name: 'second', group: 'g31' }));
    const twin = await mixture();
    for (const each of [simulation, twin]) await each.run({ steps: 10, rebuildLists: true });
    expect((await simulation.snapshot()).columns.position).toEqual((await twin.snapshot()).columns.position);
  });

  test('cannot be removed while in use', async () => {
    const simulation = await mixture();
    await simulation.edit({ kind: 'define-group', name: 'pushed', where: 'id < 5' });
    await simulation.setForce(externalForce({ group: 'pushed', x: 1 }));
    await expect(simulation.edit({ kind: 'remove-group', name: 'pushed' })).rejects.toThrow('"pushed" is in use');
    expect(await simulation.evaluate('sum(group(pushed))')).toBe(4);
  });
});

test.for([undefined, 2])(
  'an edit that is refused changes nothing, and the simulation goes on (threads: %s)',
  async (threads) => {
    const cell = box({ lengths: 10, boundaries: ['periodic', 'fixed', 'open'] });
    const columns = [{ name: 'charge', type: 'f32' }];
    const simulation = await start({
      system: particlesAt(
        [
          [1, 1, 1],
          [8, 8, 12],
        ],
        {},
        { cell, columns },
      ),
      threads,
      method: velocityVerlet(),
    });
    const before = await simulation.snapshot();
    const add = (columns) => ({ kind: 'add-particles', source: { kind: 'list', columns } });
    for (const [edit, message] of [
      [{ kind: 'set', values: { vy: 1, vx: '1 / (x - 8)' } }, 'The new vx of particle 2 is not a finite number'],
      [
        { kind: 'set', values: { charge: '1e38 * x' } },
        'charge of particle 2 is not a finite number that fits in an f32',
      ],
      [{ kind: 'set', values: { vv: 1 } }, 'values.vv: Unknown value to set "vv"'],
      [{ kind: 'displace', by: [0, 3, 0] }, 'Particle 2 would lie outside a fixed boundary'],
      [{ kind: 'displace', by: [1e12, 0, 0] }, 'Particle 1 would lie more than a billion cell lengths away'],
      [{ kind: 'change-cell', cell: { ...cell, origin: [0, 2, 0] }, remap: false }, 'Particle 1 would lie outside'],
      [{ kind: 'change-cell', cell: box({ lengths: 50, boundaries: 'fixed' }) }, 'Particle 2 would lie outside'],
      [{ kind: 'change-cell', cell: box({ lengths: [1, 0, 1] }) }, 'cell: The cell has no volume'],
      [add({ position: [5, 5, 5, 5, -1, 5] }), 'source.columns.position[3]: Particle 4 would lie outside'],
      [add({ position: [5, 5, 5], id: [2] }), 'source.columns.id: Two particles have the id 2'],
      [{ kind: 'velocities', where: 'id == 1', zeroMomentum: true, temperature: 1 }, 'no degree of freedom'],
      [{ kind: 'velocities', removedDegreesOfFreedom: 6, temperature: 1 }, 'no degree of freedom'],
      [{ kind: 'delete', group: 'al' }, 'group: Unknown group "al". Did you mean "all"?'],
    ]) {
      const error = await failureOf(simulation.edit(edit));
      expect([error.constructor, error.message]).toEqual([InputError, expect.stringContaining(message)]);
      expect(await simulation.snapshot(), message).toEqual(before);
    }
    expect((await simulation.run({ steps: 3 })).steps).toBe(3);
  },
);
