// The conditions of `if`: numbers and words, comparisons and logic, but no arithmetic.
import { InputError, tryNumber } from '@shadowbox/model';

type Value = number | string;

const LEVELS = [['||', '|^'], ['&&'], ['==', '!='], ['<', '<=', '>', '>=']];
const TOKEN = /\|\||\|\^|&&|[<>=!]=|[^\s()<>=!&|]+|\S/g;
const MOST_TOKENS = 1000;
const ON_NUMBERS: Record<string, (a: number, b: number) => boolean> = {
  '||': (a, b) => a !== 0 || b !== 0,
  '|^': (a, b) => (a !== 0) !== (b !== 0),
  '&&': (a, b) => a !== 0 && b !== 0,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

export function evaluateCondition(text: string): boolean {
  const tokens: string[] = text.match(TOKEN) ?? [];
  const fail = (problem: string): never => {
    throw new InputError(
      `${problem} in the condition "${text.slice(0, 200)}". Put variables in \${...} and arithmetic in $(...).`,
    );
  };
  const numeric = (value: Value): number =>
    typeof value === 'number' ? value : fail(`Expected a number, found "${value}"`);
  const operand = (): Value => {
    const token = tokens.shift() ?? fail('A value is missing');
    if (token === '!') return Number(numeric(operand()) === 0);
    if (token !== '(')
      return /^[)<>=!&|]/.test(token) ? fail(`Expected a value, found "${token}"`) : (tryNumber(token) ?? token);
    const inner = binary(0);
    return tokens.shift() === ')' ? inner : fail('A bracket is never closed');
  };
  const binary = (level: number): Value => {
    if (level === LEVELS.length) return operand();
    let left = binary(level + 1);
    while (LEVELS[level].includes(tokens[0])) {
      const operator = tokens.shift()!;
      const right = binary(level + 1);
      if (operator in ON_NUMBERS) left = Number(ON_NUMBERS[operator](numeric(left), numeric(right)));
      else if (typeof left !== typeof right) fail(`"${left}" and "${right}" are not both numbers or both words`);
      else left = Number((left === right) === (operator === '=='));
    }
    return left;
  };
  if (tokens.length > MOST_TOKENS) fail('There are too many parts');
  const value = binary(0);
  if (tokens.length > 0) fail(`Expected a comparison, found "${tokens[0]}"`);
  return numeric(value) !== 0;
}
