import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, describe, expect, test } from 'vitest';
import { CROWD, startThreads } from './_test/threads.ts';
import { AbortFlag, Barrier, BinarySemaphore, CountingSemaphore, Mailbox } from './index.ts';

const threads = startThreads(new URL('./_test/jobs.ts', import.meta.url), CROWD);
afterAll(threads.close);

const bufferFor = ({ byteLength }) => new SharedArrayBuffer(byteLength);
const words = (count) => new Int32Array(new SharedArrayBuffer(4 * count));
/** Both primitives keep their running counts at the start of their first and second cache lines. */
const setCount = (buffer, line, value) => (new Int32Array(buffer)[16 * line] = value);

describe('Barrier', () => {
  test.for([
    ['sleeping', 0, 0],
    ['spinning first', 500, 0],
    ['as its count of rounds wraps', 0, 2 ** 31 - 1000],
  ])('keeps threads in step, %s', async ([, spins, generation]) => {
    const buffer = bufferFor(Barrier);
    setCount(buffer, 1, generation);
    const slots = words(CROWD);
    expect(await threads.callAll('meet', buffer, slots, 1500, spins)).toEqual(new Array(CROWD).fill(0));
    expect([...slots, new Int32Array(buffer)[16]]).toEqual([...new Array(CROWD).fill(1500), (generation + 3000) | 0]);
  });

  test('needs a whole number of parties', () => {
    for (const parties of [0, 1.5])
      expect(() => new Barrier({ buffer: bufferFor(Barrier) }, parties)).toThrow(RangeError);
  });
});

describe('BinarySemaphore', () => {
  test('lets one thread in at a time', async () => {
    const [buffer, counter] = [bufferFor(BinarySemaphore), words(1)];
    new BinarySemaphore({ buffer }).release();
    await threads.callAll('countUnderLock', buffer, bufferFor(Barrier), CROWD, counter, 10_000);
    expect(counter[0]).toBe(10_000 * CROWD);
  });

  test('starts empty and holds one permit at most', () => {
    const semaphore = new BinarySemaphore({ buffer: bufferFor(BinarySemaphore) });
    expect(semaphore.tryAcquire()).toBe(false);
    semaphore.release();
    semaphore.release();
    expect([semaphore.tryAcquire(), semaphore.tryAcquire()]).toEqual([true, false]);
  });
});

describe('CountingSemaphore', () => {
  test('lets in as many threads as it has permits, and no more', async () => {
    const buffer = bufferFor(CountingSemaphore);
    const semaphore = new CountingSemaphore({ buffer });
    semaphore.release(2);
    expect(Math.max(...(await threads.callAll('crowdIn', buffer, bufferFor(Barrier), CROWD, words(2), 2000)))).toBe(2);
    expect([1, 2, 3].map(() => semaphore.tryAcquire())).toEqual([true, true, false]);
  });

  test('loses no permit and makes none up', async () => {
    const buffer = bufferFor(CountingSemaphore);
    const semaphore = new CountingSemaphore({ buffer });
    const taking = threads.callAll('takePermits', buffer, 6000);
    for (let turn = 0; turn < 2000 * CROWD; turn++) {
      semaphore.release(3);
      if (turn % 200 === 0) await sleep(0);
    }
    await taking;
    expect(semaphore.tryAcquire()).toBe(false);
    expect(() => semaphore.release(-1)).toThrow(RangeError);
  });
});

describe('Mailbox', () => {
  test.for([
    ['smaller than the ring', 1024, 3000, 100, 0],
    ['far larger than the ring', 64, 60, 3000, 0],
    ['through the smallest ring', 8, 300, 30, 0],
    ['as its counts pass 2³¹', 256, 200, 700, 2 ** 31 - 4096],
    ['as its counts pass 2³²', 256, 200, 700, -4096],
  ])('carries messages whole and in order: %s', async ([, capacity, count, longest, first]) => {
    const buffers = Array.from({ length: CROWD - 1 }, () => new SharedArrayBuffer(Mailbox.byteLength(capacity)));
    for (const buffer of buffers) for (const line of [0, 1]) setCount(buffer, line, first);
    const tally = (await threads.callAll('relay', buffers, capacity, count, longest)).at(-1);
    expect(tally.wrong).toBe(0);
    expect(tally.right).toBeGreaterThan(0.4 * count * longest);
  });

  test('sends and receives in part without waiting', () => {
    const mailbox = new Mailbox({ buffer: new SharedArrayBuffer(256), byteOffset: 64 }, 16);
    const [sent, received] = [new Uint8Array(21).map((_, index) => index + 1), new Uint8Array(21)];
    const progress = [
      mailbox.tryReceive(received),
      mailbox.trySend(sent),
      mailbox.trySend(sent, 16),
      mailbox.tryReceive(received),
    ];
    expect([...progress, mailbox.trySend(sent, 16), mailbox.tryReceive(received, 16)]).toEqual([0, 16, 16, 16, 21, 21]);
    expect(received).toEqual(sent);
  });

  test('holds a power of two of bytes', () => {
    for (const capacity of [4, 24])
      expect(() => new Mailbox({ buffer: new SharedArrayBuffer(256) }, capacity)).toThrow(RangeError);
  });
});

test.for(['barrier', 'binary semaphore', 'counting semaphore', 'empty mailbox', 'full mailbox'])(
  'the abort flag ends a wait on a %s, and every later one',
  async (kind) => {
    const [flag, started] = [bufferFor(AbortFlag), words(1)];
    const wait = () => threads.call(0, 'waitInVain', kind, flag, started).catch(({ name }) => name);
    const waiting = wait();
    while (Atomics.load(started, 0) === 0) await sleep(1);
    expect(await Promise.race([waiting, sleep(30, 'still waiting')])).toBe('still waiting');
    new AbortFlag({ buffer: flag }).raise();
    expect([await waiting, await wait()]).toEqual(['WaitAborted', 'WaitAborted']);
  },
);
