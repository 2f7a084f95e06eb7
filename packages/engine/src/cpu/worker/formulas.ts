import {
  GLOBAL_SYMBOLS,
  UNWRAPPED_SYMBOLS,
  call,
  leavesOf,
  rowBytes,
  simplified,
  typeIndex,
  type Expression,
  type Leaf,
  type Reduction,
} from '@shadowbox/model';
import { ArrayFormulas, findComponent } from './arrays.ts';
import type { Domain } from './domain.ts';

/** The value of a formula that does not differ between particles. If it has a reduction, all workers must ask together. */
export function evaluateGlobal(domain: Domain, expression: Expression): number {
  return typeof expression === 'number' ? expression : (bindFormulas(domain, [expression])[0] as number);
}

function reduce(domain: Domain, { reduce: kind, of, where = 1 }: Reduction): number {
  const { kernels } = domain;
  const sign = kind === 'largest' ? 1 : -1;
  const whole = where === 1 ? of : call('if', where, of, kind === 'sum' ? 0 : -sign * Infinity);
  const formulas = new ArrayFormulas(domain, bindFormulas(domain, [whole]));
  if (kind === 'sum')
    return domain.sum(1, (partition) => [kernels.sumArray(formulas.evaluate(partition)[0], partition.owned)])[0];
  const extremes = domain.collect(1, (partition) => [
    kernels.extremeOfArray(formulas.evaluate(partition)[0], partition.owned, sign),
  ]);
  return extremes.reduce((a, b) => (kind === 'largest' ? Math.max(a, b) : Math.min(a, b)));
}

function bindLeaf(domain: Domain, leaf: Leaf): Expression {
  if ('reduce' in leaf) return reduce(domain, leaf);
  if ('isType' in leaf) return call('equal', { symbol: 'type' }, typeIndex(domain.setup.types, leaf.isType));
  if ('group' in leaf) return leaf.group === 'all' ? 1 : leaf;
  const axis = UNWRAPPED_SYMBOLS.indexOf(leaf.symbol);
  if (axis < 0) return GLOBAL_SYMBOLS.get(leaf.symbol)?.(domain) ?? leaf;
  return ['ix', 'iy', 'iz'].reduce(
    (sum: Expression, symbol, vector) =>
      simplified('add', sum, simplified('multiply', { symbol }, domain.cell.vectors[vector][axis])),
    { symbol: 'xyz'[axis] },
  );
}

/** A general power takes some fifty times as long as a product. */
function wholePower(base: Expression, exponent: number): Expression {
  if (exponent < 0) return call('divide', 1, wholePower(base, -exponent));
  if (exponent === 1) return base;
  const root = wholePower(base, exponent >> 1);
  const square = call('multiply', root, root);
  return exponent % 2 ? call('multiply', square, base) : square;
}

/**
 * Replaces whatever does not differ between particles by its present value. All workers must call it together.
 * In a force, `isHasty` also drops terms that are zero for now and multiplies powers out, which changes rounding.
 */
export function bindFormulas(domain: Domain, formulas: readonly Expression[], isHasty = false): Expression[] {
  const bound = new Map<Expression, Expression>();
  const bind = (expression: Expression): Expression => {
    if (typeof expression === 'number') return expression;
    if (!bound.has(expression))
      bound.set(expression, 'operator' in expression ? bindOperation(expression) : bindLeaf(domain, expression));
    return bound.get(expression)!;
  };
  const bindOperation = ({ operator, operands }: Extract<Expression, { operator: string }>): Expression => {
    const parts = operands.map(bind);
    const [base, exponent] = parts;
    const isConstant = parts.every((part) => typeof part === 'number');
    if (!isConstant && operator === 'power' && typeof exponent === 'number') {
      const isSmall = Number.isInteger(exponent) && exponent !== 0 && Math.abs(exponent) <= 16;
      if (exponent === 2 || (isHasty && isSmall)) return wholePower(base, exponent);
    }
    return (isConstant || isHasty ? simplified : call)(operator, ...parts);
  };
  return formulas.map(bind);
}

/**
 * Returns a function that sets, or adds to, the named numbers of the particles for which `where` is true. All formulas see
 * the old values. Binding can take longer than a small system's step, so it is done again only if its inputs have changed.
 */
export function valueWriter(
  domain: Domain,
  where: Expression,
  values: Record<string, Expression>,
  mode: 'set' | 'add',
): () => void {
  const all = [where, ...Object.values(values)];
  const leaves = all.flatMap(leavesOf);
  const hasSums = leaves.some((leaf) => 'reduce' in leaf);
  const globals = [...new Set(leaves.flatMap((leaf) => ('symbol' in leaf && GLOBAL_SYMBOLS.get(leaf.symbol)) || []))];
  let bound: { inputs: number[]; formulas: ArrayFormulas } | undefined;
  return () => {
    const inputs = [...globals.map((valueOf) => valueOf(domain)), ...domain.cell.vectors.flat()];
    if (!bound || hasSums || !bound.inputs.every((input, index) => Object.is(input, inputs[index])))
      bound = { inputs, formulas: new ArrayFormulas(domain, bindFormulas(domain, all, mode === 'add')) };
    const targets = Object.keys(values).map((symbol) => findComponent(domain, symbol));
    for (const partition of domain.partitions) {
      const [chosen, ...arrays] = bound.formulas.evaluate(partition);
      targets.forEach(({ column, offset }, index) => {
        domain.kernels[`writeComponent_${column.type}`](
          arrays[index],
          partition.owned,
          partition.at(column.name) + offset,
          rowBytes(column),
          chosen,
          mode === 'add',
        );
      });
    }
  };
}

export function writeValues(...parameters: Parameters<typeof valueWriter>): void {
  valueWriter(...parameters)();
}
