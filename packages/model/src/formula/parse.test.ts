import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../errors.ts';
import { validate } from '../schema.ts';
import { compileFormula } from './evaluate.ts';
import { toExpression } from './parse.ts';
import { formulaSchema } from './schema.ts';
import { OPERATORS } from './tree.ts';

const valueOf = (text) => compileFormula(toExpression(text), () => () => 0.25)();

/** Each sign, and how tightly it binds. */
const INFIX = {
  or: ['||', 1],
  and: ['&&', 2],
  equal: ['==', 3],
  notEqual: ['!=', 3],
  less: ['<', 4],
  lessOrEqual: ['<=', 4],
  greater: ['>', 4],
  greaterOrEqual: ['>=', 4],
  add: ['+', 5],
  subtract: ['-', 5],
  multiply: ['*', 6],
  divide: ['/', 6],
  remainder: ['%', 6],
};
const PREFIX = { negate: '-', not: '!' };

/** Text with as few parentheses as the usual rules allow. */
function print(tree, space, least = 0) {
  const at = (operand, level) => print(operand, space, level);
  const wrap = (level, ...parts) => (level < least ? ['(', ...parts, ')'] : parts).join(space);
  if (typeof tree === 'number') return String(tree);
  if (tree.symbol) return tree.symbol;
  if (tree.group) return `group('${tree.group}')`;
  if (tree.isType) return `isType(${tree.isType})`;
  if (tree.reduce) return `${tree.reduce}(${at(tree.of)},${space}${at(tree.where)})`;
  const { operator, operands } = tree;
  const [sign, level] = INFIX[operator] ?? [];
  if (sign) return wrap(level, at(operands[0], level), sign, at(operands[1], level + 1));
  if (PREFIX[operator]) return wrap(7, PREFIX[operator], at(operands[0], 7));
  if (operator === 'power') return wrap(8, at(operands[0], 9), '^', at(operands[1], 7));
  return `${operator}(${operands.map((operand) => at(operand)).join(',')})`;
}

const plain = (shape) => fc.record(shape, { noNullPrototype: true });
const { tree: trees } = fc.letrec((tie) => ({
  leaf: fc.oneof(
    fc.double({ min: 0, noNaN: true, noDefaultInfinity: true }),
    plain({ symbol: fc.constantFrom('x', 'e', 'd2', '_private', 'constructor', 'sum') }),
    plain({ group: fc.constantFrom('all', 'left half', 'a+b') }),
    plain({ isType: fc.constantFrom('Ar', '2') }),
  ),
  tree: fc.oneof(
    { maxDepth: 4 },
    tie('leaf'),
    {
      weight: 8,
      arbitrary: fc
        .tuple(
          fc.constantFrom(...Object.keys(OPERATORS), ...Object.keys(INFIX), 'power', 'power', 'negate'),
          tie('tree'),
          tie('tree'),
          tie('leaf'),
        )
        .map(([operator, ...operands]) => ({ operator, operands: operands.slice(0, OPERATORS[operator].length) })),
    },
    plain({ reduce: fc.constantFrom('sum', 'smallest', 'largest'), of: tie('tree'), where: tie('leaf') }),
  ),
}));

test('a printed tree is parsed back, and the schema accepts it as it is', () => {
  fc.assert(
    fc.property(trees, fc.constantFrom('', ' ', '\t', '\r\n'), (tree, space) => {
      expect(toExpression(print(tree, space))).toEqual(tree);
      expect(validate(formulaSchema, tree)).toEqual(tree);
    }),
    { seed: 1, numRuns: 600 },
  );
});

test('any text gives a valid tree or an input error', () => {
  const token = fc.constantFrom(
    ...'( ) ( ) , + - * ^ ! < = & . 1 2.5 1e 1e999 x pi sum if group ramp toString " \' é'.split(' '),
    ' ',
  );
  const texts = fc.oneof(
    fc.string({ unit: 'grapheme' }),
    fc.array(token, { maxLength: 8 }).map((tokens) => tokens.join('')),
  );
  fc.assert(
    fc.property(texts, (text) => {
      let tree;
      try {
        tree = toExpression(text);
      } catch (error) {
        return error instanceof InputError;
      }
      return formulaSchema.safeParse(tree).success;
    }),
    { seed: 2, numRuns: 3000 },
  );
});

test.for([
  ['1 + 2 * 3 - 4 / 8', 6.5],
  ['10 - 3 - 2', 5],
  ['-2^2', -4],
  ['2^3^2', 512],
  ['2^-1', 0.5],
  ['-7 % 4', -3],
  ['1 < 2 == 1 && !0 || 0', 1],
  ['1.5D+02 + .5 + 5.', 155.5],
  ['round(-2.5) + cos(pi)', -4],
  ['ramp(2, 10)', 4],
  ['if(0, 1 / 0, max(3, 4))', 4],
])('%s is %s', ([text, value]) => expect(valueOf(text)).toBe(value));

test.for(
  [
    ['', 'found its end'],
    ['1.5abc', 'found "1.5abc" at character 1'],
    ['2 x', 'Expected an operator in the formula "2 x", found "x" at character 3'],
    ['2 ** 3', 'found "*" at character 4'],
    ['(1 + 2', 'Expected ")"'],
    ['sqr(2)', 'Did you mean "sqrt"?'],
    ['min(1)', 'min() takes 2 arguments, and has 1'],
    ['('.repeat(5000), 'at most 1000 parts'],
  ].map(([text, message]) => [message, text]),
)('an error says: %s', ([message, text]) => expect(() => toExpression(text)).toThrow(message));

test('the deepest formula that is allowed does not overflow the stack', () => {
  expect(valueOf(`${'('.repeat(499)}3${')'.repeat(499)}`)).toBe(3);
  expect(valueOf(`${'-'.repeat(999)}3`)).toBe(-3);
});
