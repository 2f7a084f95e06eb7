const truth = (condition: boolean): number => (condition ? 1 : 0);

/** What each operator computes; its function's `length` is its number of operands. Zero is false and all else true. */
export const OPERATORS = {
  add: (a: number, b: number) => a + b,
  subtract: (a: number, b: number) => a - b,
  multiply: (a: number, b: number) => a * b,
  divide: (a: number, b: number) => a / b,
  remainder: (a: number, b: number) => a % b,
  power: (a: number, b: number) => a ** b,
  negate: (a: number) => -a,
  less: (a: number, b: number) => truth(a < b),
  lessOrEqual: (a: number, b: number) => truth(a <= b),
  greater: (a: number, b: number) => truth(a > b),
  greaterOrEqual: (a: number, b: number) => truth(a >= b),
  equal: (a: number, b: number) => truth(a === b),
  notEqual: (a: number, b: number) => truth(a !== b),
  and: (a: number, b: number) => truth(a !== 0 && b !== 0),
  or: (a: number, b: number) => truth(a !== 0 || b !== 0),
  not: (a: number) => truth(a === 0),
  if: (condition: number, a: number, b: number) => (condition !== 0 ? a : b),
  min: (a: number, b: number) => Math.min(a, b),
  max: (a: number, b: number) => Math.max(a, b),
  abs: (a: number) => Math.abs(a),
  sqrt: (a: number) => Math.sqrt(a),
  floor: (a: number) => Math.floor(a),
  ceil: (a: number) => Math.ceil(a),
  /** Halves round away from zero. */
  round: (a: number) => Math.sign(a) * Math.round(Math.abs(a)),
  exp: (a: number) => Math.exp(a),
  log: (a: number) => Math.log(a),
  log10: (a: number) => Math.log10(a),
  sin: (a: number) => Math.sin(a),
  cos: (a: number) => Math.cos(a),
  tan: (a: number) => Math.tan(a),
  asin: (a: number) => Math.asin(a),
  acos: (a: number) => Math.acos(a),
  atan: (a: number) => Math.atan(a),
  atan2: (a: number, b: number) => Math.atan2(a, b),
  tanh: (a: number) => Math.tanh(a),
};

export type Operator = keyof typeof OPERATORS;

/** One number from all the particles for which `where` is true. */
export interface Reduction {
  reduce: 'sum' | 'smallest' | 'largest';
  of: Expression;
  where?: Expression;
}

/** The parts of a formula whose value comes from outside it. `group` and `isType` are 1 for a member, else 0. */
export type Leaf = { symbol: string } | { group: string } | { isType: string } | Reduction;

export type Expression = number | Leaf | { operator: Operator; operands: readonly Expression[] };

/** A number, a formula as text such as `ramp(1, 2)`, or its tree. */
export type Formula = Expression | string;

export function call(operator: Operator, ...operands: Expression[]): Expression {
  return { operator, operands };
}

/** Goes linearly from `start` to `end` over the run. */
export function ramp(start: Expression, end: Expression): Expression {
  return call('add', start, call('multiply', { symbol: 'progress' }, call('subtract', end, start)));
}

/** The leaves of a formula; a reduction is one leaf. */
export function leavesOf(expression: Expression): Leaf[] {
  if (typeof expression === 'number') return [];
  return 'operator' in expression ? expression.operands.flatMap(leavesOf) : [expression];
}

/** Whether any of these symbols appears in it, inside reductions too. */
export function mentions(expression: Expression, symbols: readonly string[]): boolean {
  return leavesOf(expression).some((leaf) =>
    'reduce' in leaf
      ? mentions(leaf.of, symbols) || mentions(leaf.where ?? 1, symbols)
      : 'symbol' in leaf && symbols.includes(leaf.symbol),
  );
}
