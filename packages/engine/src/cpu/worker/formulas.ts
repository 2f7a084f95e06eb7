import { compileFormula, type Expression, type Reduction } from '@shadowbox/model';
import type { Domain } from './domain.ts';
import { Program, type Sink } from './program.ts';

const REDUCTIONS = {
  sum: { neutral: 0, join: (a: number, b: number) => a + b },
  smallest: { neutral: Infinity, join: (a: number, b: number) => Math.min(a, b) },
  largest: { neutral: -Infinity, join: (a: number, b: number) => Math.max(a, b) },
};

function compileReduction(domain: Domain, { reduce, of, where = 1 }: Reduction): () => number {
  const { neutral, join } = REDUCTIONS[reduce];
  const program = new Program(domain, where, [[of, reduce]], (part) => compileGlobal(domain, part));
  return () => {
    program.bind();
    return domain.collect(1, (partition) => [program.run(partition, neutral)]).reduce(join);
  };
}

/** A function for the value of a formula that does not differ between particles. With a reduction, all workers must call it together. */
function compileGlobal(domain: Domain, expression: Expression): () => number {
  return compileFormula(expression, (leaf) => {
    if ('reduce' in leaf) return compileReduction(domain, leaf);
    // The only group that is the same for all particles is `all`.
    return 'symbol' in leaf ? domain.symbols.get(leaf.symbol)! : () => 1;
  });
}

export function evaluateGlobal(domain: Domain, expression: Expression): number {
  if (typeof expression === 'number') return expression;
  if (!domain.compiled.has(expression)) domain.compiled.set(expression, compileGlobal(domain, expression));
  return domain.compiled.get(expression)!();
}

/** A function that sets, or adds to, the named numbers of the particles for which `where` is true. All formulas see the old values. */
export function valueWriter(
  domain: Domain,
  where: Expression,
  values: Record<string, Expression>,
  mode: 'set' | 'add',
): () => void {
  const outputs = Object.entries(values).map(([symbol, formula]): [Expression, Sink] => [
    formula,
    { symbol, adds: mode === 'add' },
  ]);
  const program = new Program(domain, where, outputs, (part) => compileGlobal(domain, part));
  return () => {
    program.bind();
    for (const partition of domain.partitions) program.run(partition);
  };
}

export function writeValues(...parameters: Parameters<typeof valueWriter>): void {
  valueWriter(...parameters)();
}
