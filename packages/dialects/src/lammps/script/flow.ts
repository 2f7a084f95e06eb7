import { readText } from '@shadowbox/formats';
import { InputError, unknownWord } from '@shadowbox/model';
import { splitLines, withoutComment, type Line } from './lines.ts';

/** As deep as LAMMPS lets files include one another. */
const DEEPEST = 16;

interface OpenScript {
  file: string;
  lines: Line[];
  next: number;
}

function labelOf(line: Line): string | undefined {
  return /^\s*label\s+["']?([^\s"']+)/.exec(withoutComment(line).text)?.[1];
}

/** Which command comes next: the scripts that are open, innermost last, and the place in each. */
export class Flow {
  readonly #open: OpenScript[] = [];
  /** Counts the jumps, so that a list of commands can stop at one. */
  jumps = 0;
  /** A variable has run out of values, which ends its loop. */
  skipsNextJump = false;
  hasQuit = false;

  /** Gives each command of a script to `execute`, following its jumps. */
  async follow(file: string, text: string, execute: (line: Line) => Promise<void>): Promise<void> {
    if (this.#open.length === DEEPEST)
      throw new InputError(
        `Files include one another ${DEEPEST} deep. Does ${file} include itself? For a loop, use jump.`,
      );
    const script = { file, lines: splitLines(text, file), next: 0 };
    const { jumps } = this;
    this.#open.push(script);
    while (!this.hasQuit && script.next < script.lines.length) await execute(script.lines[script.next++]);
    this.#open.pop();
    this.jumps = jumps;
  }

  /** The lines after the present one, in all the open scripts. */
  get ahead(): Line[] {
    return this.#open.flatMap(({ lines, next }) => lines.slice(next));
  }

  async jump(file: string, label: string | undefined): Promise<void> {
    if (this.skipsNextJump) {
      this.skipsNextJump = false;
      return;
    }
    const script = this.#open.at(-1)!;
    if (file !== 'SELF') Object.assign(script, { file, lines: splitLines(await readText(file), file) });
    script.next = label === undefined ? 0 : script.lines.findIndex((line) => labelOf(line) === label);
    if (script.next < 0)
      throw new InputError(
        unknownWord(
          'label',
          label!,
          script.lines.flatMap((line) => labelOf(line) ?? []),
        ),
      );
    this.jumps++;
  }
}
