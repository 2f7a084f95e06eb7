import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { caseScript } from './cases.ts';
import type { Input } from './programs.ts';

let scratch: string | undefined;

export function builtInInput(name: string, atoms: number, steps: number): Input {
  const script = caseScript(name, atoms, steps);
  if (!scratch) {
    const made = (scratch = mkdtempSync(join(tmpdir(), 'shadowbox-bench-')));
    process.on('exit', () => rmSync(made, { recursive: true, force: true }));
  }
  const file = join(scratch, `in.${name}-${atoms}-${steps}`);
  writeFileSync(file, script);
  return { file, folder: scratch, flags: [], isLammpsScript: true };
}

/** pnpm and npm run scripts in the project's root; paths on the command line are from where the user stood. */
export function userPath(path: string): string {
  return resolve(process.env.INIT_CWD ?? '.', path);
}

/** A user's file runs in its own folder. */
export function userInput(path: string, flags: string[] = []): Input {
  const file = userPath(path);
  if (!existsSync(file)) throw new Error(`There is no file ${file}.`);
  return { file, folder: dirname(file), flags, isLammpsScript: !/\.(ya?ml|json)$/i.test(file) };
}
