import { expect, test } from 'vitest';
import { ParkMiller } from './park-miller.ts';
import { randomKey, threefry } from './threefry.ts';

const wordsOf = (text) => text.split(' ').map((word) => parseInt(word, 16));

// Counter, key and result: the known answers of Random123 (D. E. Shaw Research) for threefry4x32 with 20 rounds.
test.for([
  ['0 0 0 0', '0 0 0 0', '9c6ca96a e17eae66 fc10ecd4 5256a7d8'],
  ['ffffffff ffffffff ffffffff ffffffff', 'ffffffff ffffffff ffffffff ffffffff', '2a881696 57012287 f6c7446e a16a6732'],
  ['243f6a88 85a308d3 13198a2e 03707344', 'a4093822 299f31d0 082efa98 ec4e6c89', '59cd1dbb b8879579 86b5d00c ac8b6d84'],
])('Threefry gives the published answer for the counter %s', ([counter, key, result]) => {
  const words = Int32Array.from(wordsOf(counter));
  threefry(wordsOf(key), words);
  expect(words).toEqual(Int32Array.from(wordsOf(result)));
});

test('seeds, streams and labels all have keys of their own', () => {
  const keys = [0, 1, 2 ** 32, 2 ** 32 + 1].flatMap((seed) =>
    ['velocities', 'langevin'].flatMap((stream) =>
      ['', 'ab', 'ba'].map((label) => String(randomKey(seed, stream, label))),
    ),
  );
  expect(new Set(keys).size).toBe(24);
});

test('the 10,000th state from the seed 1 is the one that Park and Miller give', () => {
  const generator = new ParkMiller(1);
  for (let draw = 1; draw < 10_000; draw++) generator.uniform();
  expect(Math.round(generator.uniform() * (2 ** 31 - 1))).toBe(1_043_618_065);
});
