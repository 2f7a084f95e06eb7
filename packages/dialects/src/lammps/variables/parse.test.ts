import { InputError } from '@shadowbox/model';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseFormula } from './parse.ts';

/** The sign and the rank of each operator, as LAMMPS's manual orders them. */
const BINARY = {
  or: ['||', 1],
  xor: ['|^', 1],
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
  power: ['^', 7],
};

const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 6 },
    fc.oneof(
      fc.double({ min: 0, max: 1e30, noNaN: true }),
      fc.constantFrom(
        { name: 'v_a' },
        { name: 'c_p', index: 'v_i' },
        { function: 'atan2', arguments: ['x[1]', 'xcm(all,y)'] },
      ),
    ),
    fc.record({ operator: fc.constantFrom('negate', 'not'), operands: fc.tuple(tie('tree')) }),
    {
      weight: 3,
      arbitrary: fc.record({
        operator: fc.constantFrom(...Object.keys(BINARY)),
        operands: fc.tuple(tie('tree'), tie('tree')),
      }),
    },
  ),
}));

/** With no more brackets than are needed. */
function written(node, gap: string, lowest = 0): string {
  if (typeof node === 'number') return String(node);
  if (node.name) return node.name + (node.index ? `[${node.index}]` : '');
  if (node.function) return `${node.function}(${node.arguments.join(`,${gap}`)})`;
  const [left, right] = node.operands;
  if (right === undefined) return (node.operator === 'not' ? '!' : '-') + written(left, gap, 8);
  const [sign, rank] = BINARY[node.operator];
  const text = [written(left, gap, rank), sign, written(right, gap, rank + 1)].join(gap);
  return rank < lowest ? `(${text})` : text;
}

test('a tree that is written out is read back', () => {
  const property = fc.property(tree, fc.constantFrom('', ' '), (node, gap) => {
    expect(parseFormula(written(node, gap))).toEqual(node);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('any text gives a tree or an input error', () => {
  const text = fc
    .array(fc.constantFrom(...'1 . e x ( ) [ ] , - ! = ^ | & <'.split(' '), ' '))
    .map((parts) => parts.join(''));
  const property = fc.property(text, (formula) => {
    try {
      parseFormula(formula);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  });
  fc.assert(property, { seed: 2, numRuns: 3000, examples: [['('.repeat(1e5)], [`${'-'.repeat(1e5)}1`]] });
});
