import { SimulationError } from '@shadowbox/model';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Block, Heap } from './heap.ts';

const START = 1000;
const newHeap = (maximum = 1000) =>
  new Heap({ memory: new WebAssembly.Memory({ initial: 1, maximum }), heapStart: () => START });

const index = fc.nat(7);
const size = fc.oneof(fc.nat(300), fc.nat(100_000));
const actions = fc.array(
  fc.oneof(
    { weight: 4, arbitrary: fc.record({ kind: fc.constant('reserve'), index, size }) },
    fc.record({ kind: fc.constant('free'), index }),
    fc.record({ kind: fc.constant('swap'), index, other: index }),
  ),
  { minLength: 20, maxLength: 80 },
);

test('blocks are aligned, never overlap, keep their bytes as they move, and give all their room back', () => {
  fc.assert(
    fc.property(actions, (list) => {
      const heap = newHeap();
      const blocks = Array.from({ length: 8 }, () => new Block(heap));
      const contents = blocks.map(() => Buffer.alloc(0));
      list.forEach(({ kind, index, size, other }, turn) => {
        const block = blocks[index];
        if (kind === 'reserve') {
          const kept = contents[index].subarray(0, size);
          const fresh = Buffer.alloc(size - kept.length, `turn ${turn};`);
          const address = block.reserve(size, kept.length);
          heap.bytes.set(fresh, address + kept.length);
          // Kernels may write a vector or two past the end.
          heap.slice(address + size, 64).fill(255);
          contents[index] = Buffer.concat([kept, fresh]);
          expect([address % 64, address >= START, address + size + 64 <= heap.bytes.length]).toEqual([0, true, true]);
        } else if (kind === 'free') {
          block.free();
          contents[index] = Buffer.alloc(0);
        } else {
          block.swapWith(blocks[other]);
          [contents[index], contents[other]] = [contents[other], contents[index]];
        }
        expect(
          blocks.every(({ address }, place) => contents[place].equals(heap.slice(address, contents[place].length))),
        ).toBe(true);
      });
      for (const block of blocks) block.free();
      expect(new Block(heap).reserve(2 ** 21)).toBe(1024);
    }),
    { seed: 1, numRuns: 150 },
  );
});

test('running out of memory is an error with a remedy', () => {
  const reserve = () => new Block(newHeap(4)).reserve(2 ** 30);
  expect(reserve).toThrow(SimulationError);
  expect(reserve).toThrow(/needs 1\.\d GiB of memory .* Use more threads/);
});
