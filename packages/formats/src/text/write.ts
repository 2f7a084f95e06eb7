import { closeSync, fsyncSync, openSync, realpathSync, renameSync, rmSync, statSync, writeSync } from 'node:fs';
import { InputError, SimulationError } from '@shadowbox/model';
import { explainFailure } from './failures.ts';

const BUFFER_CHARACTERS = 2 ** 16;

/** A file that is written as a run goes on. A path that cannot be opened is bad input; a failed write ends the run. */
export class TextFile {
  readonly #name: string;
  #descriptor: number | undefined;
  #buffer = '';

  /** `name` is what errors call it. */
  constructor(path: string, mode: 'replace' | 'append' = 'replace', name = path) {
    this.#name = name;
    try {
      this.#descriptor = openSync(path, mode === 'append' ? 'a' : 'w');
    } catch (error) {
      throw new InputError(`Cannot write ${name}: ${explainFailure(error)}`);
    }
  }

  write(text: string): void {
    this.#buffer += text;
    if (this.#buffer.length >= BUFFER_CHARACTERS) this.flush();
  }

  /** With `toDisk`, also waits until the disk has it. */
  flush(toDisk = false): void {
    const bytes = Buffer.from(this.#buffer);
    this.#buffer = '';
    if (this.#descriptor === undefined) return;
    try {
      for (let written = 0; written < bytes.length;) written += writeSync(this.#descriptor, bytes, written);
      if (toDisk) fsyncSync(this.#descriptor);
    } catch (cause) {
      throw new SimulationError(`Cannot write ${this.#name}: ${explainFailure(cause)}`, { cause });
    }
  }

  close(): void {
    try {
      this.flush();
    } finally {
      if (this.#descriptor !== undefined) closeSync(this.#descriptor);
      this.#descriptor = undefined;
    }
  }
}

/** Writes beside `path` and renames, so that a failure leaves the old file as it was. A device or pipe is written directly. */
export async function writeWhole(path: string, fill: (file: TextFile) => void | Promise<void>): Promise<void> {
  let existing;
  try {
    existing = statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    throw new InputError(`Cannot write ${path}: ${explainFailure(error)}`);
  }
  const isDirect = existing !== undefined && !existing.isFile();
  const target = existing && !isDirect ? realpathSync(path) : path;
  const draft = isDirect ? target : `${target}.${process.pid}.partial`;
  const file = new TextFile(draft, 'replace', path);
  try {
    try {
      await fill(file);
      file.flush(!isDirect);
    } finally {
      file.close();
    }
    if (!isDirect) renameSync(draft, target);
  } finally {
    if (!isDirect) rmSync(draft, { force: true });
  }
}
