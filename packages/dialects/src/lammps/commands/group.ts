import {
  InputError,
  OPERATORS,
  Registry,
  parseInteger,
  regionFormula,
  type Expression,
  type Place,
} from '@shadowbox/model';
import type { Command, Context } from '../context.ts';
import type { Arguments } from '../script/arguments.ts';
import type { State } from '../system/state.ts';
import { add, apply, members, subtract, sumOver, symbol } from '../variables/algebra.ts';
import { Lowering } from '../variables/evaluate.ts';

export const COMPARISONS: Record<string, keyof typeof OPERATORS> = {
  '<': 'less',
  '<=': 'lessOrEqual',
  '>': 'greater',
  '>=': 'greaterOrEqual',
  '==': 'equal',
  '!=': 'notEqual',
};

export const TYPE_NUMBER = add(symbol('type'), 1);

export function isBetween(value: Expression, first: number, last: number): Expression {
  return apply('and', apply('greaterOrEqual', value, first), apply('lessOrEqual', value, last));
}

/** As a balanced tree, so that a list of thousands of ids makes no deep one. */
function anyOf(tests: Expression[]): Expression {
  const half = tests.length >> 1;
  return half === 0 ? (tests[0] ?? 0) : apply('or', anyOf(tests.slice(0, half)), anyOf(tests.slice(half)));
}

/** A comparison, or a list of numbers and of ranges such as `10:50:2`. */
function readNumbers(words: Arguments, value: Expression, toNumber: (word: string) => number): Expression {
  const next = (): number => toNumber(words.word('a number'));
  if (words.accept('<>')) return isBetween(value, next(), next());
  if (Object.hasOwn(COMPARISONS, words.peek() ?? '')) return apply(COMPARISONS[words.word('')], value, next());
  const tests: Expression[] = [];
  do {
    const [first, last = first, stride = 1] = words.word('a number').split(':').map(toNumber);
    if (stride < 1) throw new InputError(`Expected the stride to be at least 1, found ${stride}.`);
    const isOnStride = stride === 1 ? 1 : apply('not', apply('remainder', subtract(value, first), stride));
    tests.push(first === last ? apply('equal', value, first) : apply('and', isBetween(value, first, last), isOnStride));
  } while (words.left > 0);
  return anyOf(tests);
}

function readGroups(words: Arguments, state: State): Expression[] {
  const groups: Expression[] = [];
  do groups.push(members(state.group(words.word('a group'))));
  while (words.left > 0);
  return groups;
}

/** These atoms, and all others of their molecules. */
export async function wholeMolecules(state: State, where: Expression): Promise<Expression> {
  state.needColumn('molecule', 'This keyword');
  const of = symbol('molecule');
  const tests = [where];
  for (let last = 0; ;) {
    last = await state.host.evaluate({
      reduce: 'smallest',
      of,
      where: apply('and', where, apply('greater', of, last)),
    });
    if (last === Infinity) return anyOf(tests);
    tests.push(apply('equal', of, last));
  }
}

const styles = new Registry<(words: Arguments, context: Context, name: string) => Expression | Promise<Expression>>(
  'group style',
  {
    region: (words, { state }) => regionFormula(state.region(words.word('the region')).shape),
    type: (words, { state }) =>
      readNumbers(words, TYPE_NUMBER, (word) => state.labels.indexOf(word) + 1 || parseInteger(word, 'the atom type')),
    id: (words) => readNumbers(words, symbol('id'), (word) => parseInteger(word, 'the id')),
    molecule(words, { state }) {
      state.needColumn('molecule', 'This group');
      return readNumbers(words, symbol('molecule'), (word) => parseInteger(word, 'the molecule'));
    },
    include(words, { state }, name) {
      words.choice('thing to include', ['molecule']);
      return wholeMolecules(state, members(state.group(name)));
    },
    variable: (words, context) => new Lowering(context, 'per-atom').variable(words.word('the name of a variable')),
    union: (words, { state }) => anyOf(readGroups(words, state)),
    intersect: (words, { state }) => readGroups(words, state).reduce((all, each) => apply('and', all, each)),
    subtract(words, { state }) {
      const [first, ...others] = readGroups(words, state);
      return apply('and', first, apply('not', anyOf(others)));
    },
    empty: () => 0,
  },
);

/** Makes these atoms, and no others, the group. `report` is told how many they are. */
export async function defineGroup(
  state: State,
  place: Place,
  name: string,
  where: Expression,
  report?: (count: number) => void,
): Promise<void> {
  if (name === 'all') return;
  const { groups } = state;
  if (!groups.includes(name)) groups[groups.includes(null) ? groups.indexOf(null) : groups.length] = name;
  await state.host.prepareFor(where);
  await state.host.later(place, async (simulation) => {
    await simulation.edit({ kind: 'define-group', name, where });
    report?.(await simulation.evaluate(sumOver(members(name), 1)));
  });
}

export async function deleteGroup(state: State, place: Place, name: string): Promise<void> {
  const users = [...state.fixes, ...state.computes, ...state.dumps].filter(([, user]) => user.group === name);
  if (name === 'all' || users.length > 0)
    throw new InputError(`The group "${name}" is in use. Remove the fixes, computes and dumps that act on it first.`);
  state.groups[state.groups.indexOf(state.group(name))] = null;
  await state.host.edit(place, { kind: 'remove-group', name });
}

export const group: Command = async (words, context) => {
  const { state, log } = context;
  const place = words.commandPlace;
  state.needBox();
  const name = words.word('the name of the group');
  if (words.accept('delete')) return deleteGroup(state, place, name);
  if (words.accept('clear')) {
    if (name === 'all') throw new InputError('The group "all" cannot be cleared.');
    return defineGroup(state, place, state.group(name), 0);
  }
  const chosen = await words.style('group style', styles, 'dynamic static')(words, context, name);
  const where = state.groups.includes(name) ? apply('or', members(name), chosen) : chosen;
  await defineGroup(state, place, name, where, (count) => log.write(`${count} atoms in group ${name}\n`));
};
