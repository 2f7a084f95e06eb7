import { OPERATORS, externalForce } from '@shadowbox/model';
import { test } from 'vitest';
import { particlesAt } from '../engine/systems.ts';
import { expectWithin } from '../reference/variants.ts';
import { describeGpu, onGpu } from './support.ts';

const VALUES = [-7.25, -2, -0.5, 0, 0.125, 0.5, 1, 2.5, 3];
/** WGSL promises no better than this for its inverse trigonometric functions. */
const LOOSE = { asin: 5e-4, acos: 5e-4, atan: 5e-4, atan2: 5e-4 };

describeGpu('formulas on the GPU', () => {
  test('every operator gives what JavaScript gives', async () => {
    const cases = Object.entries(OPERATORS)
      .flatMap(([name, operate], code) =>
        VALUES.flatMap((a) => VALUES.map((b) => ({ name, code, a, b, expected: operate(a, b, 4) }))),
      )
      .filter(({ name, a, b, expected }) => Number.isFinite(expected) && !(name === 'atan2' && a * b === 0));
    const formula = Object.entries(OPERATORS).reduce((rest, [name, { length }], code) => {
      return `if(vz == ${code}, ${name}(${['vx', 'vy', '4'].slice(0, length)}), ${rest})`;
    }, '0');
    const system = particlesAt(
      cases.map(() => [1, 1, 1]),
      { velocity: cases.flatMap(({ a, b, code }) => [a, b, code]) },
    );
    const { force } = (
      await (await onGpu({ system, forces: [externalForce({ x: formula })] })).snapshot({ forces: true })
    ).columns;
    cases.forEach(({ name, a, b, expected }, row) => {
      expectWithin(
        force[3 * row],
        expected,
        (LOOSE[name] ?? 1e-5) * Math.max(1, Math.abs(expected)),
        `${name}(${a}, ${b})`,
      );
    });
  });
});
