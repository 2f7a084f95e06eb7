import { InputError } from '@shadowbox/model';
import type { Command } from '../context.ts';
import { LACKING } from '../lacking.ts';
import { notKnown, withoutAccelerator } from '../script/arguments.ts';
import { PAIR_STYLES, PairStyle } from '../system/pair.ts';
import type { State } from '../system/state.ts';

const MIXING = { geometric: 'geometric', arithmetic: 'arithmetic', sixthpower: 'sixth-power' } as const;

function pairOf({ pair }: State): PairStyle {
  if (!pair) throw new InputError('There is no pair style yet. Put pair_style before this.');
  return pair;
}

export const pairCommands: Record<string, Command> = {
  pair_style(words, { state }) {
    const word = withoutAccelerator(words.word('the pair style'));
    if (word === 'none') return (state.pair = undefined);
    const name = PAIR_STYLES.find((style) => style === (word === 'lj/sf' ? 'lj/smooth/linear' : word));
    if (!name) throw notKnown('pair style', word, [...PAIR_STYLES, 'none'], LACKING.pairStyles);
    // Naming the present style again keeps its coefficients.
    if (state.pair?.name !== name) state.pair = new PairStyle(name, () => state.masses.length);
    state.pair.setCutoff(words.positive('the cutoff'));
    if (name === 'zero') words.rest();
  },

  pair_coeff(words, { state }) {
    const pair = pairOf(state);
    const isRange = `${words.peek()}${words.peek(1)}`.includes('*');
    const [firsts, seconds] = [
      state.types(words.word('the first atom type')),
      state.types(words.word('the second atom type')),
    ];
    if (pair.name === 'zero') return words.rest();
    const values = [
      words.nonNegative('epsilon'),
      words.nonNegative('sigma'),
      ...(words.left > 0 ? [words.nonNegative('the cutoff')] : []),
    ];
    if (isRange && firsts[0] > seconds.at(-1)!)
      throw new InputError('A range sets only pairs whose first type is the lower, and here is none. Swap the two.');
    for (const first of firsts)
      for (const second of seconds) if (first <= second || !isRange) pair.set(first, second, values);
  },

  pair_modify(words, { state }) {
    const pair = pairOf(state);
    return words.keywords(
      {
        mix: () => (pair.mixing = MIXING[words.choice('mixing rule', Object.keys(MIXING) as (keyof typeof MIXING)[])]),
        shift: () => (pair.isShifted = words.flag()),
        tail: () => (pair.hasTail = words.flag()),
        compute: () => (pair.isComputed = words.flag()),
        table: () => words.integer('the number of bits'),
        tabinner: () => words.number('the inner cutoff'),
        'neigh/trim': () => words.flag(),
        nofdotr: () => undefined,
      },
      'pair special compute/tally table/disp tabinner/disp',
    );
  },
};
