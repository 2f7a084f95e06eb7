// What the threads of the stress tests do. Shared numbers are read and written plainly, so only the primitive protects them.
import { AbortFlag, Barrier, BinarySemaphore, CountingSemaphore, Mailbox, Waiter } from '../index.ts';

/** Returns how often a thread saw another in a different round. */
export function meet(rank, buffer, slots, rounds, spins) {
  const barrier = new Barrier({ buffer }, slots.length, new Waiter({ spins }));
  let faults = 0;
  for (let round = 1; round <= rounds; round++) {
    slots[rank] = round;
    barrier.wait();
    for (const seen of slots) if (seen !== round) faults++;
    barrier.wait();
  }
  return faults;
}

/** Keeps the thread busy long enough to be stopped now and then while it holds a permit. */
function dawdle(words) {
  for (let turn = 0; turn < 100; turn++) Atomics.load(words, 0);
}

function startTogether(gate, parties) {
  new Barrier({ buffer: gate }, parties).wait();
}

export function countUnderLock(_, buffer, gate, parties, counter, rounds) {
  const lock = new BinarySemaphore({ buffer });
  startTogether(gate, parties);
  for (let round = 0; round < rounds; round++) {
    lock.acquire();
    const seen = counter[0];
    dawdle(counter);
    counter[0] = seen + 1;
    lock.release();
  }
}

/** Returns the most threads that it saw inside at once. */
export function crowdIn(_, buffer, gate, parties, inside, rounds) {
  const permits = new CountingSemaphore({ buffer });
  startTogether(gate, parties);
  let most = 0;
  for (let round = 0; round < rounds; round++) {
    permits.acquire();
    most = Math.max(most, Atomics.add(inside, 0, 1) + 1);
    // Sleeping inside lets the others come in, even on one core.
    if (round % 50 === 0) Atomics.wait(inside, 1, 0, 2);
    Atomics.sub(inside, 0, 1);
    permits.release();
  }
  return most;
}

export function takePermits(_, buffer, count) {
  const permits = new CountingSemaphore({ buffer });
  for (let taken = 0; taken < count; taken++) permits.acquire();
}

function messageNumbered(number, longest) {
  const length = (number * 7919) % (longest + 1);
  return new Uint8Array(length + 3).subarray(3).map((_, index) => Math.imul(number + index, 2654435761) >>> 24);
}

/** The first thread makes messages, the next ones pass them on, and the last returns how many bytes were right and wrong. */
export function relay(rank, buffers, capacity, count, longest) {
  const [inbox, outbox] = [buffers[rank - 1], buffers[rank]].map(
    (buffer) => buffer && new Mailbox({ buffer }, capacity),
  );
  const tally = { right: 0, wrong: 0 };
  for (let number = 0; number < count; number++) {
    const original = messageNumbered(number, longest);
    const message = inbox ? new Uint8Array(original.length) : original;
    inbox?.receive(message);
    if (outbox) outbox.send(message);
    else message.forEach((byte, index) => tally[byte === original[index] ? 'right' : 'wrong']++);
  }
  return tally;
}

const HOPELESS_WAITS = {
  barrier: (region, waiter) => new Barrier(region, 99, waiter).wait(),
  'binary semaphore': (region, waiter) => new BinarySemaphore(region, waiter).acquire(),
  'counting semaphore': (region, waiter) => new CountingSemaphore(region, waiter).acquire(),
  'empty mailbox': (region, waiter) => new Mailbox(region, 64, waiter).receive(new Uint8Array(1)),
  'full mailbox': (region, waiter) => new Mailbox(region, 64, waiter).send(new Uint8Array(65)),
};

export function waitInVain(kind, flag, started) {
  const waiter = new Waiter({ spins: 1000, abort: new AbortFlag({ buffer: flag }) });
  Atomics.store(started, 0, 1);
  Atomics.notify(started, 0);
  HOPELESS_WAITS[kind]({ buffer: new SharedArrayBuffer(1024) }, waiter);
}
