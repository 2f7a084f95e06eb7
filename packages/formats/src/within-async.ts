import { InputError, type Path } from '@shadowbox/model';

/** Awaits `action`, and prefixes `keys` to the path of its input error, unless that lies in another file. */
export async function withinAsync<Result>(keys: Path, action: () => Result | PromiseLike<Result>): Promise<Result> {
  try {
    return await action();
  } catch (error) {
    throw error instanceof InputError && !error.place ? error.under(...keys) : error;
  }
}
