import { appendFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { SimulationError } from '@shadowbox/model';
import { explainFailure } from '../text/failures.ts';
import { TextFile } from '../text/write.ts';

const BUFFER_CHARACTERS = 2 ** 20;

/** Like a `TextFile`, but packed. Each flush adds a whole gzip member, so the file can be read while it grows. */
export class GzipFile {
  readonly #path: string;
  #buffer = '';

  constructor(path: string, mode: 'replace' | 'append') {
    this.#path = path;
    new TextFile(path, mode).close();
  }

  write(text: string): void {
    this.#buffer += text;
    if (this.#buffer.length >= BUFFER_CHARACTERS) this.flush();
  }

  flush(): void {
    const text = this.#buffer;
    this.#buffer = '';
    try {
      if (text !== '') appendFileSync(this.#path, gzipSync(text, { level: 1 }));
    } catch (cause) {
      throw new SimulationError(`Cannot write ${this.#path}: ${explainFailure(cause)}`, { cause });
    }
  }

  close(): void {
    this.flush();
  }
}
