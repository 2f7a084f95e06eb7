// The kernels' random numbers, which come in blocks of four particles: word 0 of each, then word 1, and so on.
import { threefry } from '@shadowbox/model';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadKernels } from '../node/assets.ts';
import { Block, Heap } from './heap.ts';
import { instantiateKernels } from './kernels.ts';

const kernels = instantiateKernels(await loadKernels());
const heap = new Heap(kernels);
const [idBlock, wordBlock] = [new Block(heap), new Block(heap)];
const fourOf = (values, row) => [0, 1, 2, 3].map((word) => values[16 * (row >> 2) + 4 * word + (row & 3)]);

function drawWords(key, ids, [low, high]) {
  kernels.setRandomKey(...key);
  const words = wordBlock.reserve(16 * (ids.length + 3));
  kernels.randomWords(idBlock.write('i32', ids), ids.length, low, high, words, 0);
  return heap.view('i32', words, 4 * (ids.length + 3));
}

function toNormals(count) {
  kernels.wordsToNormals(wordBlock.address, count);
  return heap.view('f32', wordBlock.address, 4 * count);
}

test("Threefry gives Random123's known answer for zeros", () => {
  expect(fourOf(drawWords([0, 0, 0, 0], [0], [0, 0]), 0).map((word) => word >>> 0)).toEqual([
    0x9c6ca96a, 0xe17eae66, 0xfc10ecd4, 0x5256a7d8,
  ]);
});

// The other published counters have a fourth word, which the kernel holds at zero; the model's generator passes them.
test("Threefry equals the model's for any key, step and ids", () => {
  const word = fc.integer({ min: 0, max: 2 ** 32 - 1 });
  fc.assert(
    fc.property(
      fc.tuple(word, word, word, word),
      fc.array(fc.nat(), { minLength: 1 }),
      fc.tuple(word, word),
      (key, ids, step) => {
        const found = drawWords(key, ids, step);
        ids.forEach((id, row) => {
          const expected = Int32Array.of(id, ...step, 0);
          threefry(key, expected);
          expect(fourOf(found, row)).toEqual([...expected]);
        });
      },
    ),
    { seed: 1, numRuns: 200 },
  );
});

test('deviates are normal and independent', () => {
  const count = 2 ** 18;
  drawWords(
    [1, 0, 2, 3],
    new Int32Array(count).map((_, row) => row + 1),
    [7, 0],
  );
  const deviates = toNormals(count);
  const rows = Array.from({ length: count }, (_, row) => fourOf(deviates, row));
  const expectMean = (valueOf, mean, variance) => {
    const found = rows.reduce((sum, row, index) => sum + valueOf(row, index), 0) / count;
    expect(Math.abs(found - mean), String(valueOf)).toBeLessThan(4 * Math.sqrt(variance / count));
  };
  for (let word = 0; word < 3; word++) {
    for (const [power, mean, variance] of [
      [1, 0, 1],
      [2, 1, 2],
      [3, 0, 15],
      [4, 3, 96],
    ])
      expectMean((row) => row[word] ** power, mean, variance);
    // The normal distribution function at these points.
    for (const [limit, share] of [
      [-3, 0.0013499],
      [-1, 0.1586553],
      [0, 0.5],
      [0.5, 0.6914625],
      [2, 0.9772499],
      [3.5, 0.9997674],
    ])
      expectMean((row) => Number(row[word] < limit), share, share * (1 - share));
    expectMean((row) => row[word] * row[(word + 1) % 3], 0, 1);
    expectMean((row) => (row[word] * row[(word + 1) % 3]) ** 2, 1, 8);
    expectMean((row, index) => row[word] * rows.at(index - 1)[word], 0, 1);
  }
});

test('no word, however extreme, gives a deviate that is not finite', () => {
  const extremes = [0, 1, 2, -1, -2, -127, -129, -255, -257, 2 ** 31 - 1, -(2 ** 31)];
  for (const first of extremes) {
    for (const second of extremes) {
      wordBlock.write(
        'i32',
        [first, second, first, second].flatMap((word) => [word, word, word, word]),
      );
      expect(
        toNormals(4).every((deviate) => Math.abs(deviate) < 6.7),
        `${first}, ${second}`,
      ).toBe(true);
    }
  }
});
