import { InputError, type Place } from '@shadowbox/model';
import { readLines } from './read.ts';

/** A spreadsheet's error values begin with # too, and must not make a row vanish. */
const COMMENT = /(?:^|\s)#(?!N\/A|NAME\?|(?:DIV\/0|REF|VALUE|NUM|NULL)!)/;

/** A file's lines, one at a time and counted. Only the refill waits: `reader.buffered() ?? (await reader.next())`. */
export class LineReader {
  readonly file: string;
  /** The number of the line that was given last. */
  line = 0;
  readonly #source: AsyncGenerator<string[]>;
  #lines: string[] = [];
  #index = 0;

  constructor(file: string) {
    this.file = file;
    this.#source = readLines(file);
  }

  get place(): Place {
    return { file: this.file, line: Math.max(1, this.line) };
  }

  /** The next line, if it is already in memory. */
  buffered(): string | undefined {
    if (this.#index === this.#lines.length) return undefined;
    this.line++;
    return this.#lines[this.#index++];
  }

  /** The next line, or undefined at the end of the file. */
  async next(): Promise<string | undefined> {
    while (this.#index === this.#lines.length) {
      const { done, value } = await this.#source.next();
      if (done) return undefined;
      [this.#lines, this.#index] = [value, 0];
    }
    return this.buffered();
  }

  /** The next line that is more than blanks and a comment, trimmed and without the comment. */
  async nextFilled(): Promise<string | undefined> {
    for (let line; (line = this.buffered() ?? (await this.next())) !== undefined;) {
      const comment = line.search(COMMENT);
      const filled = (comment < 0 ? line : line.slice(0, comment)).trim();
      if (filled !== '') return filled;
    }
    return undefined;
  }

  /** An error about the line that was given last. */
  error(problem: string): InputError {
    return new InputError(problem, { place: this.place });
  }

  async close(): Promise<void> {
    await this.#source.return(undefined);
  }
}
