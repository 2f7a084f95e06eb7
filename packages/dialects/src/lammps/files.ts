import { fileIdentity } from '@shadowbox/formats';
import { InputError } from '@shadowbox/model';

/** The files that are being read or written, which no other output may replace. */
export class FilesInUse {
  readonly #uses = new Map<string | undefined, string>();

  check(path: string): void {
    const use = this.#uses.get(fileIdentity(path));
    if (use) throw new InputError(`Writing ${path} would overwrite ${use}. Choose another name.`);
  }

  /** Returns the function that gives the file up. A device or a pipe is never held. */
  hold(path: string, use: string): () => void {
    const identity = fileIdentity(path);
    if (identity === undefined || this.#uses.has(identity)) return () => undefined;
    this.#uses.set(identity, use);
    return () => void this.#uses.delete(identity);
  }
}
