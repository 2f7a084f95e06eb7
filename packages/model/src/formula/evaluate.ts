import { OPERATORS, type Expression, type Leaf } from './tree.ts';

/** Turns a tree into a function. `bind` is asked once for each leaf, for a function that gives its present value. */
export function compileFormula(expression: Expression, bind: (leaf: Leaf) => () => number): () => number {
  if (typeof expression === 'number') return () => expression;
  if (!('operator' in expression)) return bind(expression);
  const operate: (...operands: number[]) => number = OPERATORS[expression.operator];
  const [first, second, third] = expression.operands.map((operand) => compileFormula(operand, bind));
  if (third) return () => operate(first(), second(), third());
  return second ? () => operate(first(), second()) : () => operate(first());
}
