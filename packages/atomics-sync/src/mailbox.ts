import { CACHE_LINE, Waiter, wordsOf, type SharedRegion } from './waiting.ts';

const WRITTEN = 0;
const READ = CACHE_LINE / 4;
const HEADER_BYTES = 2 * CACHE_LINE;

/** V8 copies shared memory a byte at a time unless both sides are aligned, so every message starts on 8 bytes. */
function padded(byteLength: number): number {
  return (byteLength + 7) & ~7;
}

/**
 * Carries messages, in order, from one thread to one other through a ring of bytes.
 * The receiver must know each message's length. A message larger than the ring goes in pieces.
 */
export class Mailbox {
  static byteLength(capacity: number): number {
    return HEADER_BYTES + capacity;
  }

  /** Bytes written and read so far, modulo 2^32. Each side advances only its own count. */
  readonly #counts: Int32Array;
  readonly #ring: Uint8Array;
  readonly #waiter: Waiter;

  constructor(region: SharedRegion, capacity: number, waiter = new Waiter()) {
    if (capacity < 8 || (capacity & (capacity - 1)) !== 0) {
      throw new RangeError(`A mailbox holds a power of two of at least 8 bytes, not ${capacity}.`);
    }
    this.#counts = wordsOf(region, HEADER_BYTES);
    this.#ring = new Uint8Array(region.buffer, (region.byteOffset ?? 0) + HEADER_BYTES, capacity);
    this.#waiter = waiter;
  }

  /** Sends what fits of `message` from byte `done` on, without waiting. Returns how much of it is now sent. */
  trySend(message: Uint8Array, done = 0): number {
    const capacity = this.#ring.length;
    const written = Atomics.load(this.#counts, WRITTEN);
    const free = capacity - ((written - Atomics.load(this.#counts, READ)) | 0);
    const length = Math.min(free, message.length - done);
    if (length === 0) return done;
    const start = written & (capacity - 1);
    const beforeWrap = Math.min(length, capacity - start);
    this.#ring.set(message.subarray(done, done + beforeWrap), start);
    if (beforeWrap < length) this.#ring.set(message.subarray(done + beforeWrap, done + length));
    this.#publish(WRITTEN, length);
    return done + length;
  }

  /** Fills `message` from byte `done` on with what has come, without waiting. Returns how much of it is now filled. */
  tryReceive(message: Uint8Array, done = 0): number {
    const capacity = this.#ring.length;
    const read = Atomics.load(this.#counts, READ);
    const length = Math.min((Atomics.load(this.#counts, WRITTEN) - read) | 0, message.length - done);
    if (length === 0) return done;
    const start = read & (capacity - 1);
    const beforeWrap = Math.min(length, capacity - start);
    message.set(this.#ring.subarray(start, start + beforeWrap), done);
    if (beforeWrap < length) message.set(this.#ring.subarray(0, length - beforeWrap), done + beforeWrap);
    this.#publish(READ, length);
    return done + length;
  }

  send(message: Uint8Array): void {
    for (let done = this.trySend(message); done < message.length; done = this.trySend(message, done)) {
      const readWhenFull = (Atomics.load(this.#counts, WRITTEN) - this.#ring.length) | 0;
      this.#waiter.waitWhile(this.#counts, READ, readWhenFull);
    }
  }

  receive(message: Uint8Array): void {
    for (let done = this.tryReceive(message); done < message.length; done = this.tryReceive(message, done)) {
      this.#waiter.waitWhile(this.#counts, WRITTEN, Atomics.load(this.#counts, READ));
    }
  }

  #publish(side: number, byteLength: number): void {
    Atomics.add(this.#counts, side, padded(byteLength));
    Atomics.notify(this.#counts, side);
  }
}
