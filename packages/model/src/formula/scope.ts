import { InputError } from '../errors.ts';
import { unknownWord } from '../registry.ts';
import { cellVolume, type Cell, type Dimension } from '../system/cell.ts';
import { COMPUTED_COLUMNS, TALLY_SYMBOLS, componentNames, type Column } from '../system/columns.ts';
import { typeIndex } from '../system/sources.ts';
import type { ParticleType } from '../system/system.ts';
import { toExpression } from './parse.ts';
import { leavesOf, mentions, type Expression, type Formula } from './tree.ts';

/** Where a run stands. */
export interface Moment {
  step: number;
  time: number;
  timestep: number;
  /** The steps between which `progress` goes from 0 to 1. */
  runStart: number;
  runEnd: number;
  cell: Cell;
  dimension: Dimension;
}

/** Symbols with one value for the whole system. */
export const GLOBAL_SYMBOLS: ReadonlyMap<string, (moment: Moment) => number> = new Map<
  string,
  (moment: Moment) => number
>([
  ['step', ({ step }) => step],
  ['time', ({ time }) => time],
  ['timestep', ({ timestep }) => timestep],
  ['runStart', ({ runStart }) => runStart],
  ['runEnd', ({ runEnd }) => runEnd],
  ['progress', ({ step, runStart, runEnd }) => (runEnd === runStart ? 0 : (step - runStart) / (runEnd - runStart))],
  ['volume', ({ cell, dimension }) => cellVolume(cell, dimension)],
  ['lx', ({ cell }) => cell.vectors[0][0]],
  ['ly', ({ cell }) => cell.vectors[1][1]],
  ['lz', ({ cell }) => cell.vectors[2][2]],
  ['xy', ({ cell }) => cell.vectors[1][0]],
  ['xz', ({ cell }) => cell.vectors[2][0]],
  ['yz', ({ cell }) => cell.vectors[2][1]],
  ['isPeriodicX', ({ cell }) => Number(cell.boundaries[0] === 'periodic')],
  ['isPeriodicY', ({ cell }) => Number(cell.boundaries[1] === 'periodic')],
  ['isPeriodicZ', ({ cell }) => Number(cell.boundaries[2] === 'periodic')],
]);

export const UNWRAPPED_SYMBOLS: readonly string[] = ['xu', 'yu', 'zu'];

/** The names that a description may use. */
export interface Scope {
  dimension: Dimension;
  types: readonly ParticleType[];
  /** The k-th has bit k of the `groups` column; a free bit is null. The group `all` needs no bit. */
  groups: readonly (string | null)[];
  columns: readonly Column[];
}

/** The group's bit, or 0 for `all`. */
export function groupMask(groups: Scope['groups'], name = 'all'): number {
  if (name === 'all') return 0;
  const bit = groups.indexOf(name);
  if (bit < 0) throw new InputError(unknownWord('group', name, ['all', ...groups.filter((group) => group !== null)]));
  return 1 << bit;
}

export function particleSymbols(columns: readonly Column[]): string[] {
  return ['mass', ...UNWRAPPED_SYMBOLS, ...[...columns, ...COMPUTED_COLUMNS].flatMap(componentNames)];
}

/** Whether the value differs from particle to particle. */
export function isPerParticle(expression: Expression): boolean {
  if (typeof expression === 'number' || 'reduce' in expression) return false;
  if ('operator' in expression) return expression.operands.some(isPerParticle);
  return !('symbol' in expression && GLOBAL_SYMBOLS.has(expression.symbol));
}

/** Returns the tree of a formula that is evaluated within a step, once every name in it is known. */
export function checkFormula(formula: Formula, scope: Scope, extent: 'global' | 'per-particle'): Expression {
  const expression = checkQuery(formula, scope, extent);
  if (!mentions(expression, TALLY_SYMBOLS)) return expression;
  throw new InputError(
    "A particle's energy and stress are known between steps only, so no force or method can use them.",
  );
}

/** The same for a formula that is evaluated between steps. */
export function checkQuery(formula: Formula, scope: Scope, extent: 'global' | 'per-particle'): Expression {
  const expression = toExpression(formula);
  const symbols = [...GLOBAL_SYMBOLS.keys(), ...particleSymbols(scope.columns)];
  for (const leaf of leavesOf(expression)) {
    if ('reduce' in leaf) [leaf.of, leaf.where ?? 1].forEach((part) => checkQuery(part, scope, 'per-particle'));
    else if ('group' in leaf) groupMask(scope.groups, leaf.group);
    else if ('isType' in leaf) typeIndex(scope.types, leaf.isType);
    else if (!symbols.includes(leaf.symbol)) throw new InputError(unknownWord('symbol', leaf.symbol, symbols));
  }
  if (extent === 'global' && isPerParticle(expression)) {
    throw new InputError(
      'This formula must give one number, but differs between particles. Wrap it in sum(), smallest() or largest().',
    );
  }
  return expression;
}
