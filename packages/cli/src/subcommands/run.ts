import { chooseDialect, dialects, type Job, type Overrides } from '@shadowbox/dialects';
import { TextFile, fileIdentity, readText } from '@shadowbox/formats';
import { InputError, tryNumber, unknownWord } from '@shadowbox/model';
import { LAMMPS_FLAG_NAMES, lammpsFlagsHelp, takeLammpsFlags, type LammpsFlags } from '../lammps-flags.ts';
import type { Terminal } from '../terminal.ts';
import type { Subcommand } from './registry.ts';

type Options = Overrides & { dialect?: string };

const EXAMPLES = `Examples:
  shadowbox run melt.yaml
  shadowbox run melt.yaml --threads 4 --partitions 2x2x1 --precision double
  shadowbox run -in in.melt -var T 1.5 -log melt.log
  shadowbox run < in.melt`;

function wholeNumber(flag: string, lowest: number, highest: number): (text: string) => number {
  return (text) => {
    const value = tryNumber(text);
    if (value !== undefined && Number.isInteger(value) && value >= lowest && value <= highest) return value;
    throw new InputError(`Expected a whole number from ${lowest} to ${highest} for ${flag}, found "${text}".`);
  };
}

function oneOf(flag: string, choices: readonly string[]): (text: string) => string {
  return (text) => {
    if (choices.includes(text)) return text;
    throw new InputError(unknownWord(`value of ${flag}`, text, choices));
  };
}

function grid(text: string): Overrides['partitions'] {
  if (text === 'auto') return text;
  if (!/^\d+([x×]\d+){1,2}$/i.test(text))
    throw new InputError(`Expected a grid such as 2x2x1, or auto, for --partitions, found "${text}".`);
  const [a, b, c = 1] = text.split(/[x×]/i).map(wholeNumber('each count of --partitions', 1, 4096));
  return [a, b, c];
}

async function readInput(argument: string | undefined, { input }: LammpsFlags): Promise<Pick<Job, 'file' | 'text'>> {
  if (argument !== undefined && input !== undefined)
    throw new InputError(`Give one input, not both ${argument} and ${input}.`);
  const file = argument ?? input;
  if (file !== undefined && file !== '-') return { file, text: await readText(file) };
  const text = file === undefined && process.stdin.isTTY ? '' : await readText('stdin', process.stdin);
  if (text.trim() !== '') return { file: 'stdin', text };
  throw new InputError('No input is given. Name a file, as in "shadowbox run FILE", before any -var.');
}

function checkDestinations(file: string, { log, screen }: LammpsFlags): void {
  const taken = new Map([[fileIdentity(file), 'the input']]);
  for (const [flag, path] of Object.entries({ '-log': log, '-screen': screen })) {
    const identity = path === undefined || path === 'none' ? undefined : fileIdentity(path);
    if (identity === undefined) continue;
    if (taken.has(identity))
      throw new InputError(`${flag} ${path} would overwrite ${taken.get(identity)}. Choose another name.`);
    taken.set(identity, `the file of ${flag}`);
  }
}

async function runInput(
  argument: string | undefined,
  { dialect: name, ...overrides }: Options,
  flags: LammpsFlags,
  terminal: Terminal,
): Promise<void> {
  const { file, text } = await readInput(argument, flags);
  const isCalledAsLammps = argument === undefined;
  const dialect =
    name === undefined
      ? await chooseDialect(file, text, isCalledAsLammps ? 'lammps' : undefined)
      : await dialects.get(name)();
  checkDestinations(file, flags);
  if (overrides.backend !== 'cpu') await import('@shadowbox/webgpu');
  const { variables, log, echo, screen } = flags;
  const screenFile = screen === undefined || screen === 'none' ? undefined : new TextFile(screen);
  try {
    await dialect.run({
      ...{ file, text, overrides, variables, log, screen, echo },
      print(printed) {
        if (screen === undefined) terminal.print(printed);
        screenFile?.write(printed);
        screenFile?.flush();
      },
      warn: (message) => terminal.warn(message),
      onProgress: (progress) => terminal.showProgress(progress),
      signal: terminal.watchSignals(),
    });
  } finally {
    screenFile?.close();
  }
}

export const run: Subcommand = {
  ownFlags: LAMMPS_FLAG_NAMES,
  define(command, terminal, words) {
    const { flags, rest } = takeLammpsFlags(words);
    const precision = oneOf('--precision', ['mixed', 'double']);
    const dialect = oneOf('--dialect', dialects.names);
    const seed = wholeNumber('--seed', 0, Number.MAX_SAFE_INTEGER);
    command
      .argument('[file]', 'the input (default: standard input)')
      .option('--threads <N>', 'worker threads (default: the usable cores)', wholeNumber('--threads', 1, 1024))
      .option('--partitions <AxBxC>', 'pin the grid: the same bits on any number of threads', grid)
      .option('--precision <name>', 'mixed (default) or double', precision)
      .option('--backend <name>', 'auto (default), cpu or webgpu', oneOf('--backend', ['auto', 'cpu', 'webgpu']))
      .option('--profile', 'on a GPU, time each kernel')
      .option('--dialect <name>', `${dialects.names.join(' or ')} (default: told from the file)`, dialect)
      .option('--seed <N>', "the seed of random numbers, in place of the input's", seed)
      .addHelpText('after', `\n${lammpsFlagsHelp()}\n\n${EXAMPLES}`)
      .action((argument: string | undefined, options: Options) => runInput(argument, options, flags, terminal));
    return rest;
  },
};
