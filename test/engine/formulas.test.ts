import { OPERATORS, call, externalForce, velocityVerlet } from '@shadowbox/model';
import { expect, test } from 'vitest';
import { sum } from '../physics/statistics.ts';
import { randomSource } from '../reference/cases.ts';
import { unwrapped } from '../reference/geometry.ts';
import { describeBackends } from '../reference/backends.ts';
import { expectAllWithin, expectWithin } from '../reference/variants.ts';
import { melt, particlesAt, particlesOf, samplesOf, start } from './systems.ts';

test('every operator gives for each particle what JavaScript gives', async () => {
  const random = randomSource(1);
  const special = [
    0,
    -0,
    1,
    -1,
    2,
    0.5,
    -0.5,
    2.5,
    -2.5,
    0.49999999999999994,
    3,
    1e-300,
    1e300,
    2 ** 52 + 1,
    Infinity,
    -Infinity,
    NaN,
  ];
  const numbers = [...special, ...Array.from({ length: 8 }, () => random.between(-4, 4))];
  const pairs = numbers.flatMap((a) => numbers.map((b) => [a, b]));
  // Columns hold finite numbers only, so each operand is a quotient of two.
  const quotient = (value) => (Number.isFinite(value) ? [value, 1] : [Math.sign(value) || 0, 0]);
  const columns = [
    { name: 'given', type: 'f64', width: 4 },
    { name: 'result', type: 'f64', width: 2 },
  ];
  const system = particlesAt(
    pairs.map((_, row) => [row / 70, 0, 0]),
    { given: pairs.flat().flatMap(quotient) },
    { columns },
  );
  const simulation = await start({ system, partitions: [3, 1, 1] });
  const [a, b] = [0, 2].map((first) => call('divide', { symbol: `given${first}` }, { symbol: `given${first + 1}` }));
  for (const [operator, operate] of Object.entries(OPERATORS)) {
    const value = call(operator, ...[a, b, 7].slice(0, operate.length));
    const isFinite = call('less', call('abs', value), Number.MAX_VALUE);
    const values = {
      result0: call('if', isFinite, value, call('subtract', call('greater', value, 0), call('less', value, 0))),
      result1: isFinite,
    };
    await simulation.edit({ kind: 'set', values });
    const { result } = (await simulation.snapshot()).columns;
    pairs.forEach(([first, second], row) => {
      const expected = operate(first, second, 7);
      const found = result[2 * row] / result[2 * row + 1];
      // Two libraries' transcendental functions may differ in the last place.
      if (!Object.is(found, expected))
        expectWithin(
          found,
          expected,
          Number.isFinite(expected) ? 2 ** -51 * Math.abs(expected) : 0,
          `${operator}(${first}, ${second})`,
        );
    });
  }
});

test.for([undefined, 3])('reductions equal sums over a frame (threads: %s)', async (threads) => {
  const simulation = await start(melt({ threads, partitions: [[0.01, 0.011], 2, 1] }, { mass: 2 }));
  await simulation.run({ steps: 30 });
  const frame = await simulation.snapshot({ forces: true });
  const list = particlesOf(frame);
  const centre = sum(list.map(({ y }) => y)) / 256;
  for (const [formula, expected] of Object.entries({
    'sum(1)': 256,
    'sum(mass * vx^2, z > 3)': sum(list.filter(({ z }) => z > 3).map(({ vx }) => 2 * vx ** 2)),
    'smallest(vy)': Math.min(...list.map(({ vy }) => vy)),
    'largest(-x, id % 2)': Math.max(...list.filter(({ id }) => id % 2).map(({ x }) => -x)),
    'sum((y - sum(y) / sum(1))^2)': sum(list.map(({ y }) => (y - centre) ** 2)),
    'largest(abs(fz))': Math.max(...frame.columns.force.filter((_, index) => index % 3 === 2).map(Math.abs)),
    'sum(zu)': sum(unwrapped(frame).filter((_, index) => index % 3 === 2)),
    'sum(1 / 0, x > 100)': 0,
    'volume - lx * ly * lz + step + time / timestep + runEnd': 90,
  }))
    expectWithin(await simulation.evaluate(formula), expected, 1e-9, formula);
  expect([await simulation.evaluate('smallest(x, 0)'), await simulation.evaluate('largest(x, 0)')]).toEqual([
    Infinity,
    -Infinity,
  ]);
  await expect(simulation.evaluate('vx')).rejects.toThrow('Wrap it in sum()');
});

test('a formula that names a force has it computed first', async () => {
  const simulation = await start({ system: particlesAt([[1, 1, 1]]), forces: [externalForce({ y: '3 * x' })] });
  await simulation.edit(
    { kind: 'set', values: { x: 2 } },
    { kind: 'set', values: { vx: 'fy' } },
    { kind: 'set', values: { x: 3 } },
  );
  expect(await simulation.evaluate('sum(100 * vx + fy)')).toBe(609);
});

describeBackends('has external forces', ({ options, rounding }) => {
  const types = [{ name: 'A', mass: 2 }];
  const single = (force, timestep) =>
    start({
      system: particlesAt([[6, 5, 5]], {}, { types }),
      forces: [force],
      method: velocityVerlet({ timestep }),
      ...options,
    });

  test('a spring gives the exact solution of the Verlet recurrence, and its energy', async () => {
    const simulation = await single(externalForce({ name: 'spring', x: '-8 * (x - 5)', energy: '4 * (x - 5)^2' }), 0.1);
    await simulation.run({ steps: 50 });
    // The discrete frequency has cos(Ω Δt) = 1 - (ω Δt)² / 2.
    const offset = Math.cos(50 * Math.acos(1 - 0.2 ** 2 / 2));
    expectWithin(await simulation.evaluate('sum(x)'), 5 + offset, 10 * rounding);
    const { energies, virial } = await simulation.sample();
    expectAllWithin([energies.spring, ...virial], [4 * offset ** 2, 0, 0, 0, 0, 0, 0], 100 * rounding);
  });

  test('a ramp starts anew with each run, or spans the steps that are given', async () => {
    const simulation = await single(externalForce({ z: 'ramp(0, 8)' }), 0.125);
    const impulses = [];
    for (const ramp of [undefined, undefined, { start: 16, end: 32 }, { start: 16, end: 32 }]) {
      await simulation.run({ steps: 8, ramp });
      impulses.push(await simulation.evaluate('sum(mass * vz)'));
    }
    expect(impulses).toEqual([4, 8, 10, 16]);
  });

  test('a force on a group can cancel the pair forces there', async () => {
    const simulation = await start(melt(options));
    await simulation.edit({ kind: 'define-group', name: 'held', where: 'id <= 20' });
    await simulation.setForce(externalForce({ group: 'held', x: '-fx', y: '1 - fy' }));
    const held = async () =>
      particlesOf(await simulation.snapshot())
        .slice(0, 20)
        .map(({ vx }) => vx);
    // A GPU rounds velocities to f32 when it first takes them.
    await simulation.sample();
    const before = await held();
    await samplesOf(simulation.run({ steps: 20, every: 3 }));
    expect(await held()).toEqual(before);
    expect(await simulation.evaluate('largest(abs(fy - 1), group(held))')).toBeLessThan(rounding);
    expect(await simulation.evaluate('smallest(abs(fx), !group(held))')).toBeGreaterThan(0);
  });
});
