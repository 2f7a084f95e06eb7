import { InputError, unknownWord } from '@shadowbox/model';
import type { Ranmar } from './random.ts';

export type Variable =
  /** A list that `next` steps through. */
  | { style: 'list'; length: number; position: number; at(position: number): string }
  | { style: 'string' | 'getenv' | 'equal' | 'atom'; text: string }
  | { style: 'internal' | 'timer'; value: number }
  | { style: 'format'; source: string; format: string };

export function listOf(values: readonly string[]): Variable {
  return { style: 'list', length: values.length, position: 0, at: (position) => values[position] };
}

/** A script's variables. They outlive `clear`. */
export class Variables extends Map<string, Variable> {
  /** All of `random()` and `normal()` share one stream, which the first of them seeds. */
  generator: Ranmar | undefined;

  constructor(given: ReadonlyMap<string, readonly string[]>) {
    super([...given].map(([name, values]) => [name, listOf(values)]));
  }

  named(name: string): Variable {
    const variable = this.get(name);
    if (variable) return variable;
    throw new InputError(
      `${unknownWord('variable', name, this.keys())} Define it with "variable", or pass it with -var.`,
    );
  }

  /** Moves a list on. One that has run out is deleted, and the answer is then false. */
  advance(name: string): boolean {
    const variable = this.named(name);
    if (variable.style !== 'list')
      throw new InputError(
        `"next" needs an index, loop or file variable, but "${name}" has the style ${variable.style}.`,
      );
    return ++variable.position < variable.length || !this.delete(name);
  }
}
