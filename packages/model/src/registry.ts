import { InputError } from './errors.ts';

/** Insertions, deletions, substitutions and swaps of neighbours that turn one word into the other. */
function editDistance(first: string, second: string): number {
  let twoBack: number[] = [];
  let previous = Array.from({ length: second.length + 1 }, (_, index) => index);
  for (let row = 1; row <= first.length; row++) {
    const current = [row];
    for (let column = 1; column <= second.length; column++) {
      const substitution = previous[column - 1] + (first[row - 1] === second[column - 1] ? 0 : 1);
      const swapped = row > 1 && first[row - 1] === second[column - 2] && first[row - 2] === second[column - 1];
      const swap = swapped ? twoBack[column - 2] + 1 : Infinity;
      current.push(Math.min(substitution, swap, previous[column] + 1, current[column - 1] + 1));
    }
    [twoBack, previous] = [previous, current];
  }
  return previous[second.length];
}

export function nearestWord(word: string, known: Iterable<string>): string | undefined {
  const typed = word.slice(0, 64).toLowerCase();
  let best: { word: string; distance: number } | undefined;
  for (const candidate of known) {
    const distance = editDistance(typed, candidate.toLowerCase());
    if (!best || distance < best.distance) best = { word: candidate, distance };
  }
  return best?.word;
}

/** The message for a word that is not among the `known` ones, with the nearest of them. */
export function unknownWord(noun: string, word: string, known: Iterable<string>): string {
  const words = [...known];
  const start = `Unknown ${noun} "${word.length > 60 ? `${word.slice(0, 60)}…` : word}".`;
  if (words.length === 0) return `${start} None is defined here.`;
  const choices = words.length > 1 && words.length <= 8 ? ` Known: ${words.join(', ')}.` : '';
  return `${start} Did you mean "${nearestWord(word, words)}"?${choices}`;
}

/** Things of one sort, found by name. */
export class Registry<Entry> {
  readonly #noun: string;
  readonly #entries: Map<string, Entry>;

  constructor(noun: string, entries: Record<string, Entry>) {
    this.#noun = noun;
    this.#entries = new Map(Object.entries(entries));
  }

  get names(): string[] {
    return [...this.#entries.keys()];
  }

  get entries(): Entry[] {
    return [...this.#entries.values()];
  }

  find(name: string): Entry | undefined {
    return this.#entries.get(name);
  }

  get(name: string): Entry {
    const entry = this.#entries.get(name);
    if (entry === undefined) throw new InputError(unknownWord(this.#noun, name, this.names));
    return entry;
  }
}
