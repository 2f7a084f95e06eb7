import type { Setup } from '@shadowbox/engine/accelerator';
import {
  GLOBAL_SYMBOLS,
  compileFormula,
  groupMask,
  leavesOf,
  typeIndex,
  type Expression,
  type Leaf,
  type Moment,
  type Reduction,
} from '@shadowbox/model';
import { literal, type ReductionMode, type Section } from './program.ts';

const VECTORS: [string, string[]][] = [
  ['positionOf(particle)', ['x', 'y', 'z']],
  ['unwrappedPositionOf(particle)', ['xu', 'yu', 'zu']],
  ['particle.velocity', ['vx', 'vy', 'vz']],
  ['particle.force', ['fx', 'fy', 'fz']],
  ['vec3f(particle.image)', ['ix', 'iy', 'iz']],
];
const SYMBOLS = new Map([
  ...VECTORS.flatMap(([vector, names]) => names.map((name, axis) => [name, `${vector}[${axis}]`] as const)),
  ['mass', 'particle.mass'],
  ['id', 'f32(particle.id)'],
  ['type', 'f32(particle.kind)'],
  ['groups', 'f32(bitcast<i32>(particle.groups))'],
]);

/** Under a barostat or shrink-wrapping only the device knows these. */
const CELL_SYMBOLS: Record<string, (dimension: number) => string> = {
  volume: (dimension) => `cellVolume(${dimension}.0)`,
  ...Object.fromEntries(
    Object.entries({ lx: '[0].x', ly: '[1].y', lz: '[2].z', xy: '[1].x', xz: '[2].x', yz: '[2].y' }).map(
      ([name, place]) => [name, () => `cellVectors()${place}`],
    ),
  ),
};

export function hasBarostat({ parts }: Setup): boolean {
  return parts.some(({ part }) => part.part === 'barostat');
}

export function deviceMovesCell({ parts }: Setup): boolean {
  return parts.some(({ part }) => part.part === 'barostat' || part.part === 'shrink-wrap');
}

/** Whether a formula reads nothing that only the device knows, so that the host can work it out ahead, in f64. */
export function isForHost(expression: Expression, setup: Setup): boolean {
  const isKnown = (symbol: string): boolean =>
    GLOBAL_SYMBOLS.has(symbol) && !(symbol in CELL_SYMBOLS && deviceMovesCell(setup));
  return leavesOf(expression).every((leaf) => 'symbol' in leaf && isKnown(leaf.symbol));
}

/** JSON alone would not tell NaN from an infinity. */
export function keyOf(expression: Expression): string {
  return JSON.stringify(expression, (_, value: unknown) => (typeof value === 'number' ? String(value) : value));
}

export function hostFormula(expression: Expression): (moment: Moment) => number {
  let present: Moment;
  const evaluate = compileFormula(
    expression,
    (leaf) => () => GLOBAL_SYMBOLS.get((leaf as { symbol: string }).symbol)!(present),
  );
  return (moment) => {
    present = moment;
    return evaluate();
  };
}

/** A WGSL expression for the formula. The sums in it are added to `section` first. No text of the user's gets into it. */
export function translate(expression: Expression, section: Section, scope: Setup): string {
  if (leavesOf(expression).length === 0) {
    const value = compileFormula(expression, () => () => NaN)();
    if (Number.isFinite(value)) return literal(value);
  }
  if (typeof expression === 'number' || isForHost(expression, scope))
    return section.program.addScalar(keyOf(expression), hostFormula(expression));
  if (!('operator' in expression)) return translateLeaf(expression, section, scope);
  return `operator_${expression.operator}(${expression.operands.map((operand) => translate(operand, section, scope)).join(', ')})`;
}

function translateLeaf(leaf: Leaf, section: Section, scope: Setup): string {
  if ('reduce' in leaf) return `sums[${addReduction(leaf, section, scope)}].x`;
  if ('group' in leaf) return `f32(isInGroup(particle, ${groupMask(scope.groups, leaf.group) >>> 0}u))`;
  if ('isType' in leaf) return `f32(particle.kind == ${typeIndex(scope.types, leaf.isType)}u)`;
  if (Object.hasOwn(CELL_SYMBOLS, leaf.symbol)) return CELL_SYMBOLS[leaf.symbol](scope.dimension);
  return SYMBOLS.get(leaf.symbol) ?? `loadExtra(index, ${section.program.addExtra(leaf.symbol)}u)`;
}

/** Returns the row of `sums` whose first number is the result. */
export function addReduction({ reduce, of, where = 1 }: Reduction, section: Section, scope: Setup): number {
  const code = `if ${translate(where, section, scope)} != 0.0 { values[0].x = ${translate(of, section, scope)}; }`;
  return section.reduce(reduce.toUpperCase() as ReductionMode, 1, { name: 'formula', code });
}
