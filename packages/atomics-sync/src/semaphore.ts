import { CACHE_LINE, Waiter, wordsOf, type SharedRegion } from './waiting.ts';

abstract class Semaphore {
  static readonly byteLength = CACHE_LINE;
  protected readonly permits: Int32Array;
  readonly #waiter: Waiter;

  /** It starts with no permit: one thread calls `release` to give it some. */
  constructor(region: SharedRegion, waiter = new Waiter()) {
    this.permits = wordsOf(region, Semaphore.byteLength);
    this.#waiter = waiter;
  }

  /** Takes a permit if there is one. */
  tryAcquire(): boolean {
    for (let seen = Atomics.load(this.permits, 0); seen > 0;) {
      const found = Atomics.compareExchange(this.permits, 0, seen, seen - 1);
      if (found === seen) return true;
      seen = found;
    }
    return false;
  }

  /** Waits for a permit and takes it. */
  acquire(): void {
    while (!this.tryAcquire()) this.#waiter.waitWhile(this.permits, 0, 0);
  }
}

/** Holds any number of permits. */
export class CountingSemaphore extends Semaphore {
  release(count = 1): void {
    if (!Number.isInteger(count) || count < 0) throw new RangeError(`Cannot release ${count} permits.`);
    Atomics.add(this.permits, 0, count);
    Atomics.notify(this.permits, 0, count);
  }
}

/** Holds at most one permit: releasing twice is the same as releasing once. */
export class BinarySemaphore extends Semaphore {
  release(): void {
    if (Atomics.exchange(this.permits, 0, 1) === 0) Atomics.notify(this.permits, 0, 1);
  }
}
