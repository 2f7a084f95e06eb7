/** Where a primitive keeps its state. Every thread builds its own object over the same region, which starts zeroed. */
export interface SharedRegion {
  buffer: SharedArrayBuffer;
  /** A multiple of 8; a multiple of 64 keeps unrelated primitives off each other's cache lines. */
  byteOffset?: number;
}

export const CACHE_LINE = 64;

/** A sleeping thread looks at the abort flag this often, so whoever raises it need not know who sleeps where. */
const SLEEP_MILLISECONDS = 20;

export function wordsOf(region: SharedRegion, byteLength: number): Int32Array {
  return new Int32Array(region.buffer, region.byteOffset ?? 0, byteLength / 4);
}

/** Thrown by a wait that ended because the abort flag was raised. */
export class WaitAborted extends Error {
  override name = 'WaitAborted';

  constructor() {
    super('The wait was abandoned because another thread failed.');
  }
}

/** Raised once, by any thread, to end every present and future wait that watches it. */
export class AbortFlag {
  static readonly byteLength = CACHE_LINE;
  readonly #words: Int32Array;

  constructor(region: SharedRegion) {
    this.#words = wordsOf(region, AbortFlag.byteLength);
  }

  raise(): void {
    Atomics.store(this.#words, 0, 1);
  }

  get raised(): boolean {
    return Atomics.load(this.#words, 0) !== 0;
  }
}

/** Returns how many of the `spins` were left when the word changed. */
function spinWhile(words: Int32Array, index: number, value: number, spins: number): number {
  while (Atomics.load(words, index) === value && spins > 0) spins--;
  return spins;
}

/**
 * How one thread waits: it polls up to `spins` times, then sleeps, and gives up when `abort` is raised.
 * On a busy machine, polling takes the core from the very thread it waits for; so it polls less after each wait that
 * polling did not end, and more again after each that it did.
 */
export class Waiter {
  /** Total time that this thread has spent waiting. */
  milliseconds = 0;
  readonly #mostSpins: number;
  readonly #abort: AbortFlag | undefined;
  #spins: number;

  constructor(options: { spins?: number; abort?: AbortFlag } = {}) {
    this.#spins = this.#mostSpins = options.spins ?? 0;
    this.#abort = options.abort;
    // V8 optimises a hot loop on a thread of its own. Later, that thread would take a core from one that others wait for.
    const word = new Int32Array(1);
    for (let left = this.#spins; left > 0; left -= 4000) spinWhile(word, 0, 0, 1000);
  }

  /** Returns once `words[index]` differs from `value`. */
  waitWhile(words: Int32Array, index: number, value: number): void {
    if (Atomics.load(words, index) !== value) return;
    const start = performance.now();
    const spinsLeft = spinWhile(words, index, value, this.#spins);
    while (Atomics.load(words, index) === value) {
      if (this.#abort?.raised) throw new WaitAborted();
      Atomics.wait(words, index, value, SLEEP_MILLISECONDS);
    }
    this.#spins =
      spinsLeft > 0 ? Math.min(this.#mostSpins, 2 * this.#spins) : Math.max(this.#mostSpins >> 5, this.#spins >> 1);
    this.milliseconds += performance.now() - start;
  }
}
