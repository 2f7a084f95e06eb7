import { InputError } from '@shadowbox/model';
import type { Command } from '../context.ts';
import { PairStyle, readPairStyleName } from '../forces/pair.ts';
import type { PairTerm, TypePair } from '../forces/term.ts';
import type { Arguments } from '../script/arguments.ts';
import type { State } from '../system/state.ts';
import { readWeights } from './bonded.ts';

const MIXING = { geometric: 'geometric', arithmetic: 'arithmetic', sixthpower: 'sixth-power' } as const;

export function pairOf({ pair }: State): PairStyle {
  if (!pair) throw new InputError('There is no pair style yet. Put pair_style before this.');
  return pair;
}

/** Two types, or ranges of them. */
export function readTypePairs(words: Arguments, state: State): TypePair[] {
  const isRange = `${words.peek()}${words.peek(1)}`.includes('*');
  const [firsts, seconds] = ['first', 'second'].map((which) => state.types(words.word(`the ${which} atom type`)));
  if (!isRange) return [[Math.min(firsts[0], seconds[0]), Math.max(firsts[0], seconds[0])]];
  if (firsts[0] > seconds.at(-1)!)
    throw new InputError('A range sets only pairs whose first type is the lower, and here is none. Swap the two.');
  return firsts.flatMap((first) =>
    seconds.filter((second) => second >= first).map((second): TypePair => [first, second]),
  );
}

export const pairCommands: Record<string, Command> = {
  pair_style(words, { state }) {
    const name = readPairStyleName(words);
    // Naming the present style again keeps its coefficients.
    if (state.pair?.name === name && !state.pair.isHybrid) state.pair.terms[0].configure?.(words);
    else state.pair = name === 'none' ? undefined : new PairStyle(name, words, state);
  },

  pair_coeff: (words, { state }) => pairOf(state).set(words, readTypePairs(words, state)),

  pair_modify(words, { state }) {
    const pair = pairOf(state);
    const terms = words.accept('pair') ? [pair.readTerm(words)] : pair.terms;
    const change = (settings: Partial<PairTerm>): void => terms.forEach((term) => Object.assign(term, settings));
    return words.keywords(
      {
        mix: () =>
          change({ mixing: MIXING[words.choice('mixing rule', Object.keys(MIXING) as (keyof typeof MIXING)[])] }),
        shift: () => change({ isShifted: words.flag() }),
        tail: () => change({ hasTail: words.flag() }),
        compute: () => change({ isComputed: words.flag() }),
        special() {
          const weights = readWeights(words, words.choice('kind of weights', ['lj', 'coul', 'lj/coul']));
          for (const term of terms) Object.assign(term.weights, weights);
        },
        table: () => words.integer('the number of bits'),
        tabinner: () => words.number('the inner cutoff'),
        'neigh/trim': () => words.flag(),
        nofdotr: () => undefined,
      },
      'compute/tally table/disp tabinner/disp',
    );
  },
};
