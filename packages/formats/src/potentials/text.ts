import { InputError, UNITS, type UnitsName } from '@shadowbox/model';
import { DataLine } from '../lammps/data-lines.ts';
import { readLinesNow } from '../text/read.ts';

/** A potential file, read from top to bottom. Blank lines and comments are passed over. */
export class PotentialText {
  /** What the first line's `UNITS:` tag says. */
  readonly units: UnitsName | undefined;
  readonly #file: string;
  readonly #lines: string[];
  #next: number;

  /** The first `titleLines` say what they like. */
  constructor(file: string, titleLines = 0) {
    this.#file = file;
    this.#lines = readLinesNow(file);
    this.#next = titleLines;
    const units = /\bUNITS:\s+(\S+)/.exec(this.#lines[0])?.[1];
    if (units !== undefined && !Object.hasOwn(UNITS, units)) {
      const problem = `This potential is in "${units.slice(0, 60)}" units. Convert it to ${Object.keys(UNITS).join(', ')}.`;
      throw new InputError(problem, { place: { file, line: 1 } });
    }
    this.units = units as UnitsName | undefined;
  }

  /** The next line that has words, if there is one. */
  nextLine(): DataLine | undefined {
    while (this.#next < this.#lines.length) {
      const line = new DataLine(this.#lines[this.#next++], this.#file, this.#next);
      if (line.words.length > 0) return line;
    }
    return undefined;
  }

  line(meaning: string): DataLine {
    return this.nextLine() ?? this.cutShort(`before ${meaning}`);
  }

  cutShort(where: string): never {
    const line = Math.max(1, this.#lines.findLastIndex((text) => text.trim() !== '') + 1);
    throw new InputError(`The file ends ${where}. See if it was cut short, or has another format.`, {
      place: { file: this.#file, line },
    });
  }

  /** A table starts on a line of its own, and its last line may be filled up with zeros. */
  table(count: number, meaning: string): number[] {
    const values: number[] = [];
    while (values.length < count) {
      const line = this.nextLine() ?? this.cutShort(`after ${values.length} of the ${count} values of ${meaning}`);
      line.words.forEach((_, word) => {
        const value = line.number(word, `value ${values.length + 1} of ${meaning}`);
        if (values.length < count) values.push(value);
        else if (value !== 0)
          line.fail(`The ${count} values of ${meaning} end within this line. Check the counts, and the format.`, word);
      });
    }
    return values;
  }
}
