import fc from 'fast-check';
import { expect, test } from 'vitest';
import { derivative, substitute } from './calculus.ts';
import { toExpression } from './parse.ts';

/** Each is smooth and stays moderate for any moderate a and b. */
const SHAPES = [
  ...[
    'a + b',
    'a - b',
    'a * b',
    'a / (2 + b^2)',
    '-a',
    '(1 + a^2)^sin(b)',
    'sqrt(1 + a^2)',
    'exp(sin(a))',
    'log(1 + a^2)',
  ],
  ...[
    'log10(2 + cos(a))',
    'tan(sin(a))',
    'asin(sin(a) / 2)',
    'acos(cos(a) / 2)',
    'atan(a)',
    'atan2(a, 2 + cos(b))',
    'tanh(a)',
  ],
  ...[
    'abs(sin(a) - 2)',
    'min(sin(a), 2 + cos(b))',
    'max(sin(a), 2 + cos(b))',
    'if(sin(a) > 2, a, b)',
    '(9 + sin(a)) % (7 + sin(b) / 2)',
  ],
];

const { formula } = fc.letrec((tie) => ({
  formula: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom('r', 'r', '0', '1', '0.7').map(toExpression),
    fc
      .tuple(fc.constantFrom(...SHAPES), tie('formula'), tie('formula'))
      .map(([shape, a, b]) => substitute(shape, { a, b })),
  ),
}));

test('a derivative is the limit of differences', () => {
  fc.assert(
    fc.property(
      fc.constantFrom(...SHAPES),
      formula,
      formula,
      fc.integer({ min: -15, max: 15 }),
      (shape, a, b, tenths) => {
        const whole = substitute(shape, { a, b });
        const at = (tree, shift) => substitute(tree, { r: tenths / 10 + shift });
        const difference = (at(whole, 1e-6) - at(whole, -1e-6)) / 2e-6;
        expect(Math.abs(at(derivative(whole, ['r']), 0) - difference)).toBeLessThan(1e-6 * (1 + Math.abs(difference)));
      },
    ),
    { seed: 4, numRuns: 1000 },
  );
});

test('no force is derived from a sum over positions', () => {
  expect(() => derivative(toExpression('x * sum(x)'), ['x'])).toThrow('a sum over positions');
  expect(derivative(toExpression('x * sum(mass)'), ['x'])).toEqual(toExpression('sum(mass)'));
});
