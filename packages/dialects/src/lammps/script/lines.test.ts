import { InputError } from '@shadowbox/model';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { splitLines, splitWords, substitute, withoutComment } from './lines.ts';

const bare = fc.stringMatching(/^[\w*./+-]{1,8}$/).map((text) => ({ text, written: text }));
const quoted = fc
  .constantFrom(['"', /^[a #$&']{1,8}$/], ["'", /^([a #$&]"?){1,4}$/], ['"""', /^a[a #$'\n]{0,8}$/])
  .chain(([mark, pattern]) => fc.stringMatching(pattern).map((text) => ({ text, written: mark + text + mark })));
const command = fc.record({
  words: fc.array(fc.tuple(fc.oneof(bare, quoted), fc.constantFrom(' ', '\t', '   ', ' &\n', ' & \n  ')), {
    minLength: 1,
  }),
  comment: fc.constantFrom('', '# note', "# it's $x", '#"'),
});
const values = { variable: async (name) => `<${name}>`, immediate: async (text) => `[${text.length}]` };

test('commands come back word for word, each with its place, however they are laid out', () => {
  const property = fc.property(fc.array(command), fc.constantFrom('\n', '\r\n'), (commands, lineEnd) => {
    let script = '';
    const expected = commands.map(({ words, comment }) => {
      const placed = words.map(([{ text, written }, gap]) => {
        const lines = script.split('\n');
        script += written + gap;
        return { text, place: { file: 'f', line: lines.length, column: lines.at(-1).length + 1 } };
      });
      script += `${comment}\n`;
      return placed;
    });
    expect(splitLines(script.replaceAll('\n', lineEnd), 'f').map((line) => splitWords(withoutComment(line)))).toEqual(
      expected,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('words keep their columns when values of other lengths are put in', async () => {
  const [line] = splitLines('a $x ${long_name} "$y" $((1+2)*3)b end', 'f');
  const words = splitWords(await substitute(line, values)).map(({ text, place }) => `${text}@${place.column}`);
  expect(words).toEqual(['a@1', '<x>@3', '<long_name>@6', '$y@19', '[7]b@24', 'end@36']);
});

test('any text gives words, or an input error with a place', async () => {
  const text = fc
    .array(fc.constantFrom(...'a $ ( ) { } " \' """ # & \n \r'.split(' '), ' '))
    .map((parts) => parts.join(''));
  const property = fc.asyncProperty(text, async (script) => {
    for (const line of splitLines(script, 'f')) {
      const result = await substitute(withoutComment(line), values)
        .then(splitWords)
        .catch((error) => error);
      if (!Array.isArray(result)) expect(result).toBeInstanceOf(InputError);
      for (const { place } of [result].flat()) expect(Math.min(place.line, place.column)).toBeGreaterThan(0);
    }
  });
  await fc.assert(property, { seed: 2, numRuns: 2000 });
});
