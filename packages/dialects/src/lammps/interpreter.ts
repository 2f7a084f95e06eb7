import { setImmediate } from 'node:timers/promises';
import { readText } from '@shadowbox/formats';
import { InputError, type Place } from '@shadowbox/model';
import type { Job } from '../dialect.ts';
import { commands } from './commands/registry.ts';
import type { Context } from './context.ts';
import { FilesInUse } from './files.ts';
import { LACKING } from './lacking.ts';
import { Log } from './log.ts';
import { Arguments, notKnown } from './script/arguments.ts';
import { Flow } from './script/flow.ts';
import { lineAt, splitWords, substitute, withoutComment, type Line, type Substitutions } from './script/lines.ts';
import { placed } from './system/host.ts';
import { State } from './system/state.ts';
import { immediateText, variableText } from './variables/evaluate.ts';
import { Variables } from './variables/store.ts';

/** A loop that takes no steps lets signals in after this many commands. */
const COMMANDS_BETWEEN_PAUSES = 1000;
const DEEPEST_NESTING = 100;

function clockTime(seconds: number): string {
  const twoDigits = (value: number): string => String(Math.floor(value) % 60).padStart(2, '0');
  return `${Math.floor(seconds / 3600)}:${twoDigits(seconds / 60)}:${twoDigits(seconds)}`;
}

export class Interpreter implements Context {
  readonly job: Job;
  readonly log: Log;
  readonly files = new FilesInUse();
  readonly flow = new Flow();
  readonly variables: Variables;
  state: State;
  readonly #substitutions: Substitutions = {
    variable: (name) => variableText(name, this),
    immediate: (text) => immediateText(text, this),
  };
  #executed = 0;
  #nesting = 0;
  #hasLookedAhead = false;

  constructor(job: Job) {
    this.job = job;
    this.variables = new Variables(job.variables);
    this.state = new State(job.overrides);
    this.files.hold(job.file, 'the script itself');
    if (job.screen !== undefined && job.screen !== 'none') this.files.hold(job.screen, 'the file of -screen');
    this.log = new Log(job, this.files);
  }

  async run(): Promise<void> {
    const began = performance.now();
    try {
      await this.flow.follow(this.job.file, this.job.text, (line) => this.#execute(line));
      await this.state.finish();
      this.log.write(`Total wall time: ${clockTime((performance.now() - began) / 1000)}\n`);
      this.log.close();
    } catch (error) {
      // The first error says more than any from cleaning up after it.
      await Promise.allSettled([this.state.close(), this.#endLogWith(error)]);
      throw error;
    }
  }

  async include(file: string): Promise<void> {
    const text = await readText(file);
    const release = this.files.hold(file, 'a script that is being read');
    await this.flow.follow(file, text, (line) => this.#execute(line));
    release();
  }

  async executeAll(list: readonly { text: string; place: Place }[]): Promise<void> {
    if (++this.#nesting > DEEPEST_NESTING)
      throw new InputError('This command calls itself without end. For a loop, use jump.');
    const { jumps } = this.flow;
    for (const { text, place } of list) {
      if (this.flow.jumps === jumps && !this.flow.hasQuit) await this.#execute(lineAt(text, place));
    }
    this.#nesting--;
  }

  async expand(text: string, place: Place): Promise<string> {
    return (await substitute(lineAt(text, place), this.#substitutions)).text;
  }

  lookAhead(): void {
    if (this.#hasLookedAhead) return;
    this.#hasLookedAhead = true;
    for (const { text, placeAt } of this.flow.ahead) {
      const [, indent, word] = /^(\s*)([a-z]\w*)(?:\s|$)/.exec(text) ?? [];
      if (word === 'quit') return;
      if (word === undefined || commands.find(word)) continue;
      const { message } = notKnown('command', word, commands.names, LACKING.commands).at(placeAt(indent.length));
      return this.log.warn(`The script will stop if it reaches ${message}`);
    }
  }

  async #endLogWith(error: unknown): Promise<void> {
    try {
      this.log.toFile(`ERROR: ${error instanceof Error ? error.message : String(error)}\n`);
    } finally {
      this.log.close();
    }
  }

  async #execute(line: Line): Promise<void> {
    if (++this.#executed % COMMANDS_BETWEEN_PAUSES === 0) await setImmediate();
    this.job.signal?.throwIfAborted();
    this.log.command(line.text);
    const bare = withoutComment(line);
    const expanded = await substitute(bare, this.#substitutions);
    if (expanded !== bare) this.log.command(expanded.text);
    const list = splitWords(expanded);
    if (list.length === 0) return;
    const words = new Arguments(list);
    try {
      const command = commands.find(words.command);
      if (!command) throw notKnown('command', words.command, commands.names, LACKING.commands);
      await command(words, this);
      words.end();
    } catch (error) {
      throw placed(error, words.place);
    }
  }
}
