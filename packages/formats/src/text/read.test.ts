import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratchFiles } from '../_test/scratch.ts';
import { linesOf, readText } from './read.ts';

async function linesFrom(bytes: Buffer, sizes = [bytes.length]) {
  async function* chunks() {
    for (let start = 0, turn = 0; start < bytes.length; turn++)
      yield bytes.subarray(start, (start += sizes[turn % sizes.length]));
  }
  const all: string[] = [];
  for await (const lines of linesOf(chunks(), 'input')) all.push(...lines);
  return all;
}

const ENCODINGS: Record<string, (text: string) => Buffer> = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16 LE': (text) => Buffer.from(text, 'utf16le'),
  'UTF-16 LE with a mark': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16 BE': (text) => Buffer.from(text, 'utf16le').swap16(),
  'UTF-16 BE with a mark': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'Latin-1': (text) => Buffer.from(text, 'latin1'),
};

test.each(Object.keys(ENCODINGS))('%s gives the same lines with any line ends and in any chunks', async (encoding) => {
  const letters = encoding === 'Latin-1' ? [...'a1 \t#Åé'] : [...'a1 \t#Åéσ€𝜀'];
  const line = fc.string({ unit: fc.constantFrom(...letters), maxLength: 8 });
  const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(
      fc.array(line),
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.boolean(),
      sizes,
      async (given, end, isEnded, cut) => {
        const lines = ['#', ...given];
        const text = lines.join(end) + (isEnded || lines.at(-1) === '' ? end : '');
        expect(await linesFrom(ENCODINGS[encoding](text), cut)).toEqual(lines);
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});

test('a doubled CR, a mark inside the file and a no-break space are cleaned away', async () => {
  expect(await linesFrom(Buffer.from('a\r\r\n\ufeffb\u00a0c\n'), [1])).toEqual(['a', 'b c']);
});

test('a binary file, an endless line and a missing file are bad input', async () => {
  await expect(linesFrom(Buffer.from([0x1f, 0x8b, 8, 0, 0]))).rejects.toThrow('input: This is not a text file');
  await expect(linesFrom(Buffer.from(`a\n${'x'.repeat(2 ** 24 + 1)}`))).rejects.toThrow('input:2: The line is over');
  await expect(readText(scratchFiles()('absent'))).rejects.toThrow(/Cannot read .*absent: there is no such file/);
});
