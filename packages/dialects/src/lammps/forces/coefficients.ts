import { tryNumber } from '@shadowbox/model';
import type { Arguments } from '../script/arguments.ts';

/** `names` has a word for each number; one that ends in `+` may not be negative, and one in `!` must be above 0. */
export function readNumbers(words: Arguments, names: string): number[] {
  return (names.match(/\S+/g) ?? []).map((name) => {
    if (name.endsWith('+')) return words.nonNegative(name.slice(0, -1));
    return name.endsWith('!') ? words.positive(name.slice(0, -1)) : words.number(name);
  });
}

/** In a hybrid style, numbers end where the name of the next style begins. */
export function hasNumber(words: Arguments): boolean {
  return tryNumber(words.peek() ?? '') !== undefined;
}
