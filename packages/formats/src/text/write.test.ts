import { lstatSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { InputError } from '@shadowbox/model';
import { expect, test } from 'vitest';
import { scratchFiles } from '../_test/scratch.ts';
import { TextFile, writeWhole } from './write.ts';

test('a text file is written as it grows, and can be appended to', () => {
  const path = scratchFiles()('a.txt', 'older');
  const long = 'σ'.repeat(100_000);
  const file = new TextFile(path);
  file.write(long);
  expect(readFileSync(path, 'utf8')).toBe(long);
  file.close();
  file.close();
  const again = new TextFile(path, 'append');
  again.write('end');
  again.close();
  expect(readFileSync(path, 'utf8')).toBe(`${long}end`);
});

test('a path that cannot be opened is bad input', () => {
  expect(() => new TextFile(scratchFiles()('absent/a.txt'))).toThrow(InputError);
});

test('a whole file that fails half way leaves the old one, and no draft', async () => {
  const at = scratchFiles();
  const failing = writeWhole(at('a.txt', 'older'), (file) => {
    file.write('x'.repeat(100_000));
    throw new Error('half way');
  });
  await expect(failing).rejects.toThrow('half way');
  expect(readFileSync(at('a.txt'), 'utf8')).toBe('older');
  expect(readdirSync(at('.'))).toEqual(['a.txt']);
});

test('a whole file is written through a link, which stays one', async () => {
  const at = scratchFiles();
  symlinkSync(at('a.txt', 'older'), at('link'));
  await writeWhole(at('link'), (file) => file.write('newer'));
  expect(readFileSync(at('a.txt'), 'utf8')).toBe('newer');
  expect(lstatSync(at('link')).isSymbolicLink()).toBe(true);
});
