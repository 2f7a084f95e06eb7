import { CACHE_LINE, Waiter, wordsOf, type SharedRegion } from './waiting.ts';

const ARRIVED = 0;
// Waiters poll the generation, so it has a cache line that arrivals do not write to.
const GENERATION = CACHE_LINE / 4;

/** Holds each thread until all `parties` have arrived; reusable at once. */
export class Barrier {
  static readonly byteLength = 2 * CACHE_LINE;
  readonly #words: Int32Array;
  readonly #parties: number;
  readonly #waiter: Waiter;

  constructor(region: SharedRegion, parties: number, waiter = new Waiter()) {
    if (!Number.isInteger(parties) || parties < 1) throw new RangeError(`A barrier cannot have ${parties} parties.`);
    this.#words = wordsOf(region, Barrier.byteLength);
    this.#parties = parties;
    this.#waiter = waiter;
  }

  wait(): void {
    const generation = Atomics.load(this.#words, GENERATION);
    if (Atomics.add(this.#words, ARRIVED, 1) + 1 < this.#parties) {
      this.#waiter.waitWhile(this.#words, GENERATION, generation);
      return;
    }
    // The count is reset before anyone is let go, so that a fast thread arrives in the next round at zero.
    Atomics.store(this.#words, ARRIVED, 0);
    Atomics.add(this.#words, GENERATION, 1);
    Atomics.notify(this.#words, GENERATION);
  }
}
