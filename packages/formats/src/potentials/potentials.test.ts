import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratchFiles } from '../_test/scratch.ts';
import { readEmbeddedAtom, readPairTable, readStillingerWeber, readTersoff } from './index.ts';

const series = (valueAt, length = 8) => Array.from({ length }, (_, index) => valueAt(index));
const rows = (values, width = 5) =>
  values.map((value, index) => `${value}${(index + 1) % width && index < values.length - 1 ? ' ' : '\n'}`).join('');

/** Its tables are cubics, which resampling keeps exactly. */
const funcfl = (number, step, length = 8) =>
  `UNITS: metal\n${number} 60.5 3.6 FCC\n${length} 0.1 ${length} ${step} 3\n` +
  [(index) => -index, (index) => 5 - index * step, (index) => (index * step) ** 3]
    .map((valueAt) => rows(series(valueAt, length)))
    .join('');

const alloy = (tables, densities, width = 5) =>
  `one\n\nthree\n2 A B\n8 0.1 8 0.5 3\n${[0, 1]
    .map(
      (element) =>
        `${element + 1} 10 3 fcc\n${tables
          .slice(3 * element, 3 * element + 1 + densities)
          .map((table) => rows(table, width))
          .join('')}`,
    )
    .join('')}${tables
    .slice(6)
    .map((table) => rows(table, width))
    .join('')}`;
const TABLES = series((table) => series((index) => table + index / 8 + 1.01), 9);
const SW = '# UNITS: real\nA A A 1 2 1.8 21 1.2 -0.3 # a comment\n  7 0.6 4 0 0\n';
const TERSOFF = 'A A A 3 1 -1.3 4.8 2 0 22 0.3 1.3 95 3 0.2 3.2 3264\n';
const TABLE =
  '# UNITS: metal\nONE\nN 3\n\n1 1 5 4\n2 1.5 3 2\n3 2.5 1 0.5\n\nTWO\nN 3 RSQ 1 7 FPRIME 0 0\n\n1 1 6 1\n2 5.1 7 2\n3 7 8 3\n';

test('an alloy reads back as it was written, however its lines are broken', () => {
  const file = scratchFiles();
  const table = fc.array(
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
    { minLength: 8, maxLength: 8 },
  );
  const property = fc.property(
    fc.array(table, { minLength: 9, maxLength: 9 }),
    fc.integer({ min: 1, max: 9 }),
    fc.boolean(),
    (tables, width, isFs) => {
      const { elements, ...grid } = readEmbeddedAtom(
        file(isFs ? 'a.eam.fs' : 'a.eam.alloy', alloy(tables, isFs ? 2 : 1, width)),
      );
      expect(grid).toEqual({ cutoff: 3, densityStep: 0.1, distanceStep: 0.5 });
      expect(elements).toEqual([
        { name: 'A', mass: 10, embedding: tables[0], densities: tables.slice(1, isFs ? 3 : 2), pairs: [tables[6]] },
        { name: 'B', mass: 10, embedding: tables[3], densities: tables.slice(4, isFs ? 6 : 5), pairs: tables.slice(7) },
      ]);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test('funcfl files go onto the coarsest grid, and their charges multiply', () => {
  const file = scratchFiles();
  const { elements, distanceStep, units } = readEmbeddedAtom([
    file('a.eam', funcfl(29, 0.5)),
    file('b.eam', funcfl(29, 0.35, 11)),
  ]);
  expect([distanceStep, units, elements.map(({ name }) => name)]).toEqual([0.5, 'metal', ['Cu', 'Cu-2']]);
  expect(elements[1].densities[0]).toEqual(series((index) => expect.closeTo((index / 2) ** 3, 12), 7));
  expect(elements[1].pairs[0]).toEqual(series((index) => expect.closeTo(27.2 * 0.529 * (5 - index / 2) ** 2, 10), 7));
});

test('entries and tables are found by their names', () => {
  const file = scratchFiles();
  expect(readStillingerWeber(file('a', SW))).toMatchObject({
    units: 'real',
    entries: [{ elements: ['A', 'A', 'A'], cosTheta0: -0.3, A: 7, p: 4 }],
  });
  expect(readTersoff(file('b', TERSOFF)).entries).toMatchObject([{ m: 3, lambda3: -1.3, B: 95, D: 0.2, A: 3264 }]);
  expect(readPairTable(file('c', TABLE))).toEqual({
    distances: [1, 1.5, 2.5],
    energies: [5, 3, 1],
    forces: [4, 2, 0.5],
  });
  expect(readPairTable(file('c'), { keyword: 'TWO', units: 'real' })).toMatchObject({
    distances: [1, 5, 7],
    forces: [1, 2, 3].map((force) => force * 23.060549),
  });
});

const SAMPLES = [
  ['a.eam', funcfl(29, 0.5), readEmbeddedAtom],
  ['a.eam.fs', alloy(TABLES, 2), readEmbeddedAtom],
  ['a.sw', SW, readStillingerWeber],
  ['a.tersoff', TERSOFF, readTersoff],
  ['a.table', TABLE, (file) => readPairTable(file, { keyword: 'TWO' })],
];

test.each(SAMPLES)('%s reads alike from Windows and from Fortran', (name, text, read) => {
  const file = scratchFiles();
  const clean = read(file(name, text));
  const windows = `\ufeff${text.replaceAll('\n', ' \r\n').replace(/(?<=\d) /g, '\t')}`;
  for (const content of [
    windows,
    Buffer.from(windows, 'utf16le'),
    Buffer.from(`${text.replace(/\.\d+/g, '$&D+00')}# Å\n`, 'latin1'),
  ])
    expect(read(file(name, content))).toEqual(clean);
});

test.each(SAMPLES)('%s is refused wherever it is cut short', (name, text, read) => {
  const file = scratchFiles();
  for (const { index } of text.trimEnd().matchAll(/\s+/g))
    expect(() => read(file(name, text.slice(0, index)))).toThrow(/\/a\.[\w.]+(:\d+|: Unknown table)/);
});

test.each([
  ['a.eam.alloy', alloy(TABLES, 2), readEmbeddedAtom, ":11:1: Expected an element's atomic number and mass"],
  ['a.eam.alloy', funcfl(29, 0.5), readEmbeddedAtom, ':4:1: Expected the number of elements, and as many names'],
  [
    'a.eam',
    funcfl(29, 0.5).replace('8 0.1', '7 0.1'),
    readEmbeddedAtom,
    ':5:7: The 7 values of the embedding energy end within',
  ],
  ['a.eam', `${funcfl(29, 0.5)}1 2\n`, readEmbeddedAtom, ':10:1: The tables have ended, but numbers go on'],
  [
    'a.eam',
    funcfl(29, 0.5).replace('-3', 'nan'),
    readEmbeddedAtom,
    ':4:9: Expected a number for value 4 of the embedding',
  ],
  ['a.eam', funcfl(29, 0.5).replace('metal', 'si'), readEmbeddedAtom, ':1: This potential is in "si" units'],
  ['a.txt', '', readEmbeddedAtom, 'does not tell its format'],
  ['a', TERSOFF, readStillingerWeber, ':1:11: Expected a to be at least 0'],
  ['a', TERSOFF.replace(' 3264', '') + TERSOFF, readTersoff, ':2:1: Expected A, found "A". A Tersoff entry has'],
  ['a', SW + SW, readStillingerWeber, ':5:1: This is a second entry for A A A'],
  ['a', TABLE.replace('1.5', '0.5'), readPairTable, ':6:3: Distances must increase'],
  ['a', TABLE.replace('\n\nTWO', '\n4 3 0 0\nTWO'), readPairTable, ':8:1: The table "ONE" has more rows'],
  ['a', TABLE, (file) => readPairTable(file, { keyword: 'TWOO' }), 'Unknown table "TWOO". Did you mean "TWO"?'],
])('a mismatch in %s is named: %#', (name, text, read, message) => {
  expect(() => read(scratchFiles()(name, text))).toThrow(message);
});
