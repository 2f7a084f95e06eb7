// Formulas are walked once for a partition; every operation on its particles is one call of a kernel.
import {
  COLUMN_ARRAYS,
  FORCE_COLUMN,
  GLOBAL_SYMBOLS,
  UNWRAPPED_SYMBOLS,
  call,
  compileFormula,
  componentNames,
  groupMask,
  isPerParticle,
  rowBytes,
  typeIndex,
  type Column,
  type Expression,
  type Leaf,
  type Reduction,
} from '@shadowbox/model';
import type { Domain } from './domain.ts';
import type { Address } from './kernels.ts';
import type { Partition } from './partition.ts';

/** Where the number with this name lies in each row. */
export function findComponent(domain: Domain, symbol: string): { column: Column; offset: number } {
  const force = { ...domain.workingColumn('$force'), components: FORCE_COLUMN.components };
  const column = [...domain.setup.columns, force].find((each) => componentNames(each).includes(symbol))!;
  return { column, offset: componentNames(column).indexOf(symbol) * COLUMN_ARRAYS[column.type].BYTES_PER_ELEMENT };
}

/** The value of a formula that does not differ between particles. If it has a reduction, all workers must ask together. */
export function evaluateGlobal(domain: Domain, expression: Expression): number {
  return compileFormula(
    expression,
    (leaf) => () =>
      'reduce' in leaf ? reduce(domain, leaf) : GLOBAL_SYMBOLS.get((leaf as { symbol: string }).symbol)!(domain),
  )();
}

function reduce(domain: Domain, { reduce: kind, of, where = 1 }: Reduction): number {
  const { kernels } = domain;
  const sign = kind === 'largest' ? 1 : -1;
  const formula = bindFormula(domain, where === 1 ? of : call('if', where, of, kind === 'sum' ? 0 : -sign * Infinity));
  if (kind === 'sum')
    return domain.sum(1, (partition) => [kernels.sumArray(evaluateOn(domain, partition, formula), partition.owned)])[0];
  const extremes = domain.collect(1, (partition) => [
    kernels.extremeOfArray(evaluateOn(domain, partition, formula), partition.owned, sign),
  ]);
  return extremes.reduce((a, b) => (kind === 'largest' ? Math.max(a, b) : Math.min(a, b)));
}

/** Replaces whatever does not differ between particles by its present value. All workers must call it together. */
export function bindFormula(domain: Domain, expression: Expression): Expression {
  if (typeof expression === 'number') return expression;
  if (!isPerParticle(expression)) return evaluateGlobal(domain, expression);
  if ('operator' in expression)
    return call(expression.operator, ...expression.operands.map((operand) => bindFormula(domain, operand)));
  if ('isType' in expression)
    return call('equal', { symbol: 'type' }, typeIndex(domain.setup.types, expression.isType));
  if ('group' in expression) return expression.group === 'all' ? 1 : expression;
  const axis = 'symbol' in expression ? UNWRAPPED_SYMBOLS.indexOf(expression.symbol) : -1;
  if (axis < 0) return expression;
  return ['ix', 'iy', 'iz'].reduce(
    (sum: Expression, symbol, vector) => {
      const length = domain.cell.vectors[vector][axis];
      return length === 0 ? sum : call('add', sum, call('multiply', { symbol }, length));
    },
    { symbol: 'xyz'[axis] },
  );
}

function readLeaf(domain: Domain, partition: Partition, leaf: Leaf, array: Address): void {
  const { kernels } = domain;
  const { owned } = partition;
  if ('group' in leaf)
    return kernels.readMembership(array, owned, partition.at('groups'), groupMask(domain.setup.groups, leaf.group));
  const { symbol } = leaf as { symbol: string };
  if (symbol === 'mass') return kernels.readByType(array, owned, partition.at('type'), domain.masses);
  const { column, offset } = findComponent(domain, symbol);
  kernels[`readComponent_${column.type}`](array, owned, partition.at(column.name) + offset, rowBytes(column));
}

/** One f64 for each of the partition's own particles, from a bound formula. Arrays below `slot` are left alone. */
export function evaluateOn(domain: Domain, partition: Partition, formula: Expression, slot = 0): Address {
  const { kernels } = domain;
  const array = domain.scratch.get(`formula${slot}`).reserve(8 * partition.owned);
  if (typeof formula === 'number') {
    kernels.fillArray(array, partition.owned, formula);
  } else if ('operator' in formula) {
    const [, second = array, third] = formula.operands.map((operand, index) =>
      evaluateOn(domain, partition, operand, slot + index),
    );
    if (formula.operator === 'if') kernels.operator_if(array, second, third, partition.owned);
    else kernels[`operator_${formula.operator}`](array, second, partition.owned);
  } else {
    readLeaf(domain, partition, formula, array);
  }
  return array;
}

/** Sets, or adds to, the named numbers of the particles for which `where` is true. All formulas see the old values. */
export function writeValues(
  domain: Domain,
  where: Expression,
  values: Record<string, Expression>,
  mode: 'set' | 'add',
): void {
  const selection = bindFormula(domain, where);
  const targets = Object.entries(values).map(([symbol, formula]) => ({
    ...findComponent(domain, symbol),
    formula: bindFormula(domain, formula),
  }));
  for (const partition of domain.partitions) {
    const chosen = evaluateOn(domain, partition, selection);
    const arrays = targets.map(({ formula }, index) => evaluateOn(domain, partition, formula, 1 + index));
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
}
