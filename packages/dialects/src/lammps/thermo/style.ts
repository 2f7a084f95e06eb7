import { printfFormat } from '@shadowbox/formats';
import { InputError, tryNumber, type Place } from '@shadowbox/model';
import type { Arguments } from '../script/arguments.ts';

/** What `format` and `colname` set, for the thermo table and for dumps. */
export class ColumnStyles {
  #line: string[] = [];
  #byKind: { int?: string; float?: string } = {};
  readonly #formats = new Map<number, string>();
  readonly #headings = new Map<number, string>();

  format(column: number, kind: 'int' | 'float' | 'name'): string | undefined {
    return this.#formats.get(column) ?? (kind === 'name' ? undefined : this.#byKind[kind]) ?? this.#line[column];
  }

  heading(column: number): string | undefined {
    return this.#headings.get(column);
  }

  readFormat(words: Arguments, names: readonly string[]): void {
    const checked = (format: string): string => (printfFormat(format), format);
    if (words.accept('none')) {
      [this.#line, this.#byKind] = [[], {}];
      this.#formats.clear();
    } else if (words.accept('line')) this.#line = words.word('the formats').trim().split(/\s+/).map(checked);
    else if (words.accept('int')) this.#byKind.int = checked(words.word('the format'));
    else if (words.accept('float')) this.#byKind.float = checked(words.word('the format'));
    else {
      const columns = readColumns(words, names);
      const format = checked(words.word('the format'));
      for (const column of columns) this.#formats.set(column, format);
    }
  }

  readHeading(words: Arguments, names: readonly string[]): void {
    if (words.accept('default') || words.accept('auto')) return this.#headings.clear();
    const [column] = readColumns(words, names);
    if (words.accept('default')) this.#headings.delete(column);
    else this.#headings.set(column, words.word('the heading'));
  }
}

/** Columns by name, by number from 1, by number from the end, or by a range such as `2*4`; counted from 0. */
function readColumns(words: Arguments, names: readonly string[]): number[] {
  const word = words.word('the column');
  const range = /^(\d*)\*(\d*)$/.exec(word);
  const number = tryNumber(word) ?? names.indexOf(word) + 1;
  const single = number < 0 ? names.length + 1 + number : number;
  const [first, last] = range ? [Number(range[1] || 1), Number(range[2] || names.length)] : [single, single];
  const columns = [...names.keys()].filter((column) => column + 1 >= first && column + 1 <= last);
  if (columns.length === 0)
    throw new InputError(
      `There is no column "${word}". Give a number from 1 to ${names.length}, or for a format one of line, int, float and none.`,
    );
  return columns;
}

/** What `thermo_style` sets and `thermo_modify` changes. */
export interface ThermoStyle {
  name: 'one' | 'multi' | 'yaml' | 'custom';
  columns: { text: string; place?: Place }[];
  line: 'one' | 'multi' | 'yaml';
  styles: ColumnStyles;
  /** Default: true in lj units. */
  isNormalized?: boolean;
  /** The names of two computes. */
  temperature: string;
  pressure: string;
  lost: 'error' | 'warn' | 'ignore';
  flushes: boolean;
}

const COLUMNS = {
  one: 'step temp epair emol etotal press',
  multi: 'etotal ke temp pe ebond eangle edihed eimp evdwl ecoul elong press',
  yaml: 'step temp ke pe evdwl ecoul ebond eangle edihed eimp elong press',
};

export function thermoStyle(name: ThermoStyle['name'], custom: ThermoStyle['columns'] = []): ThermoStyle {
  return {
    name,
    columns: name === 'custom' ? custom : COLUMNS[name].split(' ').map((text) => ({ text })),
    line: name === 'custom' ? 'one' : name,
    styles: new ColumnStyles(),
    temperature: 'thermo_temp',
    pressure: 'thermo_press',
    lost: 'error',
    flushes: false,
  };
}
