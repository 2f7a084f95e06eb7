import { InputError, OPERATORS, call, type Expression, type Operator } from '@shadowbox/model';

const FAULTS: Partial<Record<Operator, string>> = {
  divide: 'a division by 0',
  remainder: 'a remainder by 0',
  sqrt: 'the square root of a negative number',
  log: 'the logarithm of a number that is not above 0',
  log10: 'the logarithm of a number that is not above 0',
};

/** Like `call`, but works the value out at once if the operands are numbers. */
export function apply(operator: Operator, ...operands: Expression[]): Expression {
  if (!operands.every((operand) => typeof operand === 'number')) return call(operator, ...operands);
  const value = (OPERATORS[operator] as (...operands: number[]) => number)(...operands);
  if (Number.isFinite(value) || !operands.every(Number.isFinite)) return value;
  throw new InputError(
    `A formula has ${FAULTS[operator] ?? 'no finite value'}: ${operator}(${operands.join(', ')}). Check its variables.`,
  );
}

export const add = (...terms: Expression[]): Expression => terms.reduce((sum, term) => apply('add', sum, term));
export const times = (...factors: Expression[]): Expression =>
  factors.reduce((product, factor) => apply('multiply', product, factor));
export const subtract = (left: Expression, right: Expression): Expression => apply('subtract', left, right);
export const divide = (left: Expression, right: Expression): Expression => apply('divide', left, right);
export const symbol = (name: string): Expression => ({ symbol: name });
export const members = (group: string): Expression => (group === 'all' ? 1 : { group });
export const sumOver = (where: Expression, of: Expression): Expression => ({ reduce: 'sum', of, where });

/** `low` up to `start` along an axis, `high` from `end` on, and linear between. */
export function rampAlong(axis: number, [start, end]: number[], [low, high]: number[]): Expression {
  if (start === end) throw new InputError('The two coordinates of a ramp must differ.');
  const fraction = divide(subtract(symbol('xyz'[axis]), start), end - start);
  return add(low, times(call('min', 1, call('max', 0, fraction)), high - low));
}
