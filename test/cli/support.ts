import { spawn, type StdioOptions } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { projectRoot } from '../support/peers.ts';

export const bin = join(projectRoot, 'bin/shadowbox.js');

interface Launch {
  input?: string;
  stdio?: StdioOptions;
  program?: string;
}

/** Starts the built command line. `printed` settles once its standard output matches. */
export function start(cwd: string, words: string[], { input, stdio, program }: Launch = {}) {
  const child = spawn(program ?? process.execPath, program ? words : [bin, ...words], {
    cwd,
    stdio: stdio ?? [input === undefined ? 'ignore' : 'pipe', 'pipe', 'pipe'],
    env: { ...process.env, TERM: 'xterm' },
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  child.stdin?.end(input);
  const seen = { stdout: '', stderr: '' };
  child.stdout?.setEncoding('utf8').on('data', (text) => (seen.stdout += text));
  child.stderr?.setEncoding('utf8').on('data', (text) => (seen.stderr += text));
  const ended = new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) =>
    child.on('close', (code) => resolve({ code, ...seen })),
  );
  const printed = (pattern: RegExp) =>
    new Promise<void>((resolve, reject) => {
      const look = () => pattern.test(seen.stdout) && resolve();
      child.stdout!.on('data', look);
      look();
      void ended.then(() => reject(new Error(`Ended without printing ${pattern}: ${seen.stderr}`)));
    });
  return { child, ended, printed };
}

/** Runs it to a clean end, and returns what it printed. */
export async function succeed(cwd: string, words: string[], launch?: Launch) {
  const { code, stdout, stderr } = await start(cwd, words, launch).ended;
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout;
}

/** Runs it to the exit code `expected`, and returns its message, which is one line and so has no stack trace. */
export async function fail(expected: number, cwd: string, words: string[], launch?: Launch) {
  const { code, stderr } = await start(cwd, words, launch).ended;
  expect(stderr).toMatch(/^Error: .*\n$/);
  expect(code, stderr).toBe(expected);
  return stderr;
}

export const read = (folder: string, name: string) => readFileSync(join(folder, name), 'utf8');

/** The lines of `text` that are all numbers. */
export function rowsOf(text: string) {
  const lines = text.split('\n').filter((line) => line.trim() !== '');
  return lines
    .map((line) =>
      line
        .trim()
        .split(/[\s,]+/)
        .map(Number),
    )
    .filter((row) => row.every(Number.isFinite));
}

export const LENNARD_JONES = { kind: 'lennard-jones', epsilon: 1, sigma: 1, cutoff: 2.5 };

/** A run file for a hot crystal of 108 atoms, with any of its keys replaced. */
export function runFile(keys: object = {}) {
  const system = { crystal: { lattice: 'fcc', cells: 3, density: 0.8442, temperature: 1.5 } };
  return JSON.stringify({ system, forces: [LENNARD_JONES], stages: [{ steps: 20 }], ...keys }, null, 1);
}

export const SCRIPT = `variable T index 1.5
variable steps index 20
lattice fcc 0.8442
region box block 0 3 0 3 0 3
create_box 1 box
create_atoms 1 box
mass 1 1.0
velocity all create $T 87287 loop geom
pair_style lj/cut 2.5
pair_coeff 1 1 1.0 1.0
fix 1 all nve
thermo 10
run \${steps}
`;
