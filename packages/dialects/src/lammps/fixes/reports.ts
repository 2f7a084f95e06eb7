// fix print, fix ave/time and fix vector.
import { TextFile, printfFormat } from '@shadowbox/formats';
import { InputError, nextMultiple } from '@shadowbox/model';
import { readInterval } from '../commands/thermo.ts';
import type { Context } from '../context.ts';
import { unsupported, type Arguments } from '../script/arguments.ts';
import { REFERENCE, findReference, isExtensive, readReferences } from '../thermo/references.ts';
import { stepFromVariable } from '../thermo/table.ts';
import { Lowering } from '../variables/evaluate.ts';
import type { Fix, Style } from './fix.ts';

/** The file that a fix's `file` or `append` names, if it has one. */
class Report {
  readonly #context: Context;
  #target: [string, 'replace' | 'append'] | undefined;
  #file: TextFile | undefined;
  #release: (() => void) | undefined;

  constructor(context: Context) {
    this.#context = context;
  }

  keywords(words: Arguments): Record<string, () => unknown> {
    return {
      file: () => (this.#target = [words.word('the file'), 'replace']),
      append: () => (this.#target = [words.word('the file'), 'append']),
    };
  }

  open(titles: string[]): void {
    if (!this.#target) return;
    const { files } = this.#context;
    files.check(this.#target[0]);
    this.#file = new TextFile(...this.#target);
    this.#release = files.hold(this.#target[0], 'the file of a fix');
    for (const title of titles) this.write(`${title}\n`);
  }

  write(text: string): void {
    this.#file?.write(text);
    this.#file?.flush();
  }

  close(): void {
    this.#release?.();
    this.#file?.close();
    this.#file = undefined;
  }
}

const print: Style = async (words, context, fix) => {
  const [every, text, place] = [readInterval(words, 1), words.word('the text'), words.place];
  const report = new Report(context);
  let [isShown, title] = [true, `# Fix print output for fix ${fix.name}`];
  await words.keywords({
    ...report.keywords(words),
    screen: () => (isShown = words.flag()),
    title: () => (title = words.word('the title')),
  });
  report.open([title]);
  return {
    close: () => report.close(),
    output: {
      samples: true,
      nextStep: (step) =>
        typeof every === 'number'
          ? nextMultiple(step, every)
          : stepFromVariable(every, context.state.host.step, context),
      async write() {
        const line = `${await context.expand(text, place)}\n`;
        if (isShown) context.log.write(line);
        report.write(line);
      },
    },
  };
};

const meanOf = (rows: number[][]): number[] =>
  rows[0].map((_, index) => rows.reduce((sum, row) => sum + row[index], 0) / rows.length);

interface Averaging {
  every: number;
  repeats: number;
  period: number;
  start: number;
  /** How many of the last results are averaged again. */
  window: number;
}

/** Takes `repeats` readings, `every` steps apart, that end on each multiple of `period`. */
class Average {
  result: number[] = [];
  readonly #plan: Averaging;
  #readings: number[][] = [];
  #results: number[][] = [];
  #count = 0;
  #last = -1;

  constructor(plan: Averaging) {
    this.#plan = plan;
  }

  /** After `reset_timestep`. */
  restartAt(step: number): void {
    const { every } = this.#plan;
    if (step >= this.#last && step <= this.#last + every) return;
    this.#readings = [];
    this.#last = -1;
  }

  nextStep(step: number): number {
    const { every, repeats, period, start } = this.#plan;
    if (this.#readings.length > 0) return this.#last + every;
    const lead = (repeats - 1) * every;
    return nextMultiple(Math.max(start, Math.max(step, this.#last + 1) + lead), period) - lead;
  }

  /** Returns whether there is a new result. */
  add(step: number, reading: number[]): boolean {
    const { repeats, window } = this.#plan;
    this.#last = step;
    if (this.#readings.push(reading) < repeats) return false;
    const mean = meanOf(this.#readings.splice(0));
    const count = ++this.#count;
    if (window === Infinity)
      this.result = mean.map((value, index) => (value + (count - 1) * (this.result[index] ?? 0)) / count);
    else this.result = meanOf((this.#results = [...this.#results, mean].slice(-window)));
    return true;
  }
}

function valuesOf(inputs: string[], average: Average, { state }: Context, isVector: boolean): Fix['values'] {
  const references = inputs.map((text) => REFERENCE.exec(text)!);
  const extensive = references.map(([, name, given]) => {
    if (name.startsWith('v_')) return false;
    const index = isVector ? 1 : given === undefined ? undefined : Number(given);
    return isExtensive(findReference(name, index, state), index);
  });
  if (!isVector && inputs.length === 1)
    return { scalar: async () => average.result[0] ?? 0, extensive: extensive[0] ? 'scalar' : undefined };
  if (isVector && inputs.length > 1) return undefined;
  const length = isVector ? findReference(inputs[0], 1, state).length! : inputs.length;
  const vector = async (): Promise<number[]> => Array.from({ length }, (_, index) => average.result[index] ?? 0);
  return { length, vector, extensive: isVector ? new Array<boolean>(length).fill(extensive[0]) : extensive };
}

const timeAverage: Style = async (words, context, fix) => {
  const { state } = context;
  const [every, repeats, period] = ['Nevery', 'Nrepeat', 'Nfreq'].map((name) => words.integer(name, 1));
  if (period % every !== 0 || repeats * every > period)
    throw new InputError('Nfreq must be a multiple of Nevery, and at least Nevery × Nrepeat.');
  const inputs: string[] = [];
  do inputs.push(...readReferences(words.word('a value such as c_ID'), state));
  while (/^[cfv]_/.test(words.peek() ?? ''));
  const odd = inputs.find((text) => !REFERENCE.test(text));
  if (odd) throw new InputError(`Expected c_ID, f_ID or v_name, found "${odd.slice(0, 60)}".`);
  const plan: Averaging = { every, repeats, period, start: 0, window: 1 };
  const [report, titles] = [new Report(context), [] as string[]];
  let [isVector, format] = [false, printfFormat(' %g')];
  await words.keywords(
    {
      ...report.keywords(words),
      mode: () => (isVector = words.choice('mode', ['scalar', 'vector']) === 'vector'),
      ave() {
        const style = words.choice('way to average', ['one', 'running', 'window']);
        plan.window = style === 'window' ? words.integer('the window', 1) : style === 'one' ? 1 : Infinity;
      },
      start: () => (plan.start = words.integer('the first step')),
      format: () => (format = printfFormat(words.word('the format'))),
      ...Object.fromEntries(
        [0, 1, 2].map((index) => [`title${index + 1}`, () => (titles[index] = words.word('the title'))]),
      ),
    },
    'off overwrite',
  );
  if (
    isVector &&
    (inputs.some((text) => !/^[cf]_\w+$/.test(text)) ||
      new Set(inputs.map((text) => findReference(text, 1, state).length)).size > 1)
  )
    throw new InputError('"mode vector" takes whole vectors of one length, as in c_thermo_press.');
  const average = new Average(plan);
  const values = valuesOf(inputs, average, context, isVector);
  const headings = isVector
    ? ['# TimeStep Number-of-rows', `# Row ${inputs.join(' ')}`]
    : [`# TimeStep ${inputs.join(' ')}`];
  report.open([`# Time-averaged data for fix ${fix.name}`, ...headings].map((title, index) => titles[index] ?? title));
  return {
    values,
    begin: () => average.restartAt(state.host.step),
    close: () => report.close(),
    output: {
      samples: true,
      nextStep: (step) => average.nextStep(step),
      async write({ step }) {
        const reading: number[] = [];
        for (const text of inputs)
          reading.push(
            ...(isVector
              ? await findReference(text, 1, state).vector!()
              : [await new Lowering(context, 'now').number(text)]),
          );
        if (!average.add(step, reading)) return;
        const length = reading.length / inputs.length;
        const rowAt = (row: number): string =>
          `${inputs.map((_, input) => format(average.result[input * length + row])).join('')}\n`;
        const rows = Array.from({ length }, (_, row) => `${row + 1}${rowAt(row)}`);
        report.write(isVector ? `${step} ${length}\n${rows.join('')}` : `${step}${rowAt(0)}`);
      },
    },
  };
};

/** Keeps the history of one number, for `trap()` and `slope()`. */
const history: Style = (words, context) => {
  const [every, text] = [words.integer('the interval', 1), words.word('a value such as c_ID')];
  if (words.left > 0) throw unsupported('A fix vector of several values', 'Give each a fix of its own.');
  const readings: number[] = [];
  let last = -1;
  return {
    values: {
      vector: async () => readings,
      get length() {
        return readings.length;
      },
    },
    output: {
      samples: true,
      nextStep: (step) => nextMultiple(step === last ? step + 1 : step, every),
      async write({ step }) {
        last = step;
        readings.push(await new Lowering(context, 'now').number(text));
      },
    },
  };
};

export const reportStyles: Record<string, Style> = { print, 'ave/time': timeAverage, vector: history };
