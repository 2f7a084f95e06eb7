import { InputError, box, type System } from '@shadowbox/model';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { scratchFiles } from './_test/scratch.ts';
import { writeConfiguration } from './configurations.ts';
import { BATCH_SIZE } from './particle-file.ts';
import { openSystem, readSystem } from './system-files.ts';

const cell = box({ lengths: 10 });
const argon = [{ name: 'Ar', mass: 40 }];
const two = [...argon, { name: 'B-2', mass: 2 }];

function column({ particles }: System, name: string) {
  return particles.flatMap((source) => Array.from(source.columns[name]));
}

describe('round trips keep every bit', () => {
  const real = fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.constant(-0));
  const triple = (part: fc.Arbitrary<number>) => fc.tuple(part, part, part);
  const particle = fc.record({
    id: fc.integer({ min: 1 }),
    type: fc.nat(1),
    position: triple(real),
    velocity: triple(real),
    image: triple(fc.integer()),
  });
  const particles = fc.array(particle, { minLength: 1 });
  const cells = fc.record({
    lengths: triple(fc.double({ min: 1, max: 50, noNaN: true })),
    origin: triple(real),
    tilt: triple(fc.double({ min: -5, max: 5, noNaN: true })),
    boundaries: fc.array(fc.constantFrom('periodic', 'open', 'fixed'), { minLength: 3, maxLength: 3 }),
  });
  const ARRAYS = {
    id: Int32Array,
    type: Int32Array,
    position: Float64Array,
    velocity: Float64Array,
    image: Int32Array,
  };

  /** Gives one particle to a batch. */
  function observable(rows: object[], header: object) {
    const columnsOf = (row) => Object.entries(ARRAYS).map(([name, array]) => [name, array.from([row[name]].flat())]);
    const batches = () => rows.map((row) => ({ count: 1, columns: Object.fromEntries(columnsOf(row)) }));
    return { step: 12, time: 0.3, units: 'real', dimension: 3, types: two, count: rows.length, batches, ...header };
  }

  test('through extended XYZ', async () => {
    const coordinates = scratchFiles()('a.xyz');
    await fc.assert(
      fc.asyncProperty(particles, cells.map(box), async (rows, cell) => {
        await writeConfiguration(observable(rows, { cell }), { coordinates });
        const system = await readSystem({ coordinates, types: two });
        expect(system).toMatchObject({ cell, units: 'real', dimension: 3 });
        for (const name of Object.keys(ARRAYS)) expect(column(system, name)).toEqual(rows.flatMap((row) => row[name]));
      }),
      { seed: 1, numRuns: 50 },
    );
    expect(await openSystem({ coordinates, types: two })).toMatchObject({ step: 12, time: 0.3 });
  });

  test.each(['txt', 'csv', 'xyz'])('through a pair of .%s files', async (ending) => {
    const at = scratchFiles();
    const files = { coordinates: at(`x.${ending}`), velocities: at(`v.${ending}`) };
    await fc.assert(
      fc.asyncProperty(particles, async (rows) => {
        await writeConfiguration(observable(rows, { cell }), files);
        const system = await readSystem({ ...files, cell, types: two });
        for (const name of ['type', 'position', 'velocity'])
          expect(column(system, name)).toEqual(rows.flatMap((row) => row[name]));
      }),
      { seed: 1, numRuns: 30 },
    );
  });
});

const DATA =
  'title\n\n2 atoms\n2 atom types\n0 10 xlo xhi\n0 10 ylo yhi\n0 10 zlo zhi\n\nAtoms\n\n7 2 1.5 2 3\n4 1 4 5 150\n';

test.each([
  ['a.txt', '1.5 2 3\n4 5 150'],
  ['a.txt', '# Å\r\n\r\n  2\r\nx\ty\tz\r\n+1.5\t2.\t3 # first\r\n\r\n.4e1 5 1.5D+02\r\n'],
  ['a.csv', '"x","y","z"\n1.5, 2, 3,\n,,\n"4","5","150"\n'],
  ['a.csv', '1.5;2;3\n4;5;150\n'],
  ['coordinates', 'Ar 1.5 2 3\nAr 4 5 150\n'],
  ['a.xyz', '2\n\nAr 1.5 2 3\nAr 4 5 150\n\n'],
  ['a.xyz', Buffer.from('\ufeff 2 \r\nT = 5 "K\r\nAr 1.5 2 3\r\nAr 4 5 150', 'utf16le')],
  ['start', '2\nProperties=pos:R:3:fixed:L:1:species:S:1 note="a b=c"\n1.5 2 3 T Ar\n4 5 150 F Ar\n'],
  ['start', DATA.replace('2 atom types', '1 atom types').replace('7 2', '7 1')],
])('%s with %j reads like a clean file', async (name, content) => {
  const system = await readSystem({ coordinates: scratchFiles()(name, content), cell, types: argon });
  expect(column(system, 'position')).toEqual([1.5, 2, 3, 4, 5, 150]);
});

test("a data file's types are matched by name, or else by order", async () => {
  const coordinates = scratchFiles()('a.data', DATA);
  const numbered = ['2', '1'].map((name) => ({ name, mass: 1 }));
  expect(column(await readSystem({ coordinates, types: two }), 'type')).toEqual([1, 0]);
  expect(column(await readSystem({ coordinates, types: numbered }), 'type')).toEqual([0, 1]);
  await expect(readSystem({ coordinates, types: argon })).rejects.toThrow('has 2 types');
  await expect(readSystem({ coordinates })).rejects.toThrow('holds no masses');
});

test('a frame of a trajectory is chosen by its number, or as the last', async () => {
  const file = scratchFiles()('a.xyz', [1, 2, 3].map((x) => `1\n\nAr ${x} 0 0\n`).join(''));
  const xOf = async (frame) =>
    column(await readSystem({ coordinates: { file, frame }, cell, types: argon }), 'position')[0];
  expect([await xOf(1), await xOf(2), await xOf('last')]).toEqual([1, 2, 3]);
  await expect(xOf(4)).rejects.toThrow('coordinates.frame: There is no frame 4');
});

test('large files come in batches, with each velocity beside its position', async () => {
  const at = scratchFiles();
  const count = BATCH_SIZE + 5;
  const rows = (start: string) => Array.from({ length: count }, (_, row) => `${start}${row} 0 0\n`).join('');
  const files = { coordinates: at('x.xyz', `${count}\n\n${rows('Ar ')}`), velocities: at('v.txt', rows('')) };
  const system = await readSystem({ ...files, cell, types: argon });
  expect(system.particles).toHaveLength(2);
  expect(column(system, 'position').at(-3)).toBe(count - 1);
  expect(column(system, 'velocity').join()).toBe(column(system, 'position').join());
});

test('momenta are not dropped in silence', async () => {
  const coordinates = scratchFiles()('a.xyz', '1\nProperties=species:S:1:pos:R:3:momenta:R:3\nAr 0 0 0 1 1 1\n');
  expect((await openSystem({ coordinates, cell, types: argon })).notices[0]).toContain('momenta');
});

const WITH_IDS = (name: string, ids: number[]) =>
  `2\nProperties=id:I:1:${name}:R:3\n${ids.map((id) => `${id} 1 1 1\n`).join('')}`;

test.each([
  [{ 'x.txt': '# none\n' }, 'x.txt:1: The file holds no particles'],
  [{ 'x.txt': '1 2 3\n\n4 5\n' }, 'x.txt:3: Expected 3 columns'],
  [{ 'x.txt': '1 1 2 3\n' }, 'x.txt:1: Expected the 3 numbers of a position'],
  [{ 'x.txt': '1 2 3\n4 1.5abc 6\n' }, 'x.txt:2: Expected a number for the position, found "1.5abc"'],
  [{ 'x.txt': '1 2 NaN\n' }, 'found "NaN"'],
  [{ 'x.csv': '1,2,3\n#DIV/0!,5,6\n' }, 'x.csv:2: Expected a number for the position, found "#DIV/0!"'],
  [{ 'x.txt': '1,5 2,5 3,5\n' }, 'Write a decimal point'],
  [{ 'x.txt': '1,5;2;3\n' }, 'Write a decimal point'],
  [{ 'x.txt': '3\n1 2 3\n4 5 6\n' }, 'x.txt:3: The file announces 3 particles, but has 2'],
  [{ 'x.txt': '1 2 3\n4 5 6\n', 'v.txt': '#\n1 2 3\n' }, 'v.txt:2: This file has 1 velocities, but there are 2'],
  [{ 'x.txt': '1 2 3\n', 'v.txt': '1 2 3\n4 5 6\n7 8 9\n' }, 'v.txt:2: This file has 3 velocities, but there are 1'],
  [{ 'x.xyz': '' }, 'x.xyz:1: The file is empty'],
  [{ 'x.xyz': '99999999999999\n\nAr 1 2 3\n' }, 'x.xyz:3: The file ends after 1 of 99999999999999'],
  [{ 'x.xyz': '1\n\nAr 1 2 3\nAr 4 5 6\n' }, 'x.xyz:4: Expected the number of particles'],
  [{ 'x.xyz': '1\n\nAr 1 2 3\n1\n\nAr 1 2 3\n' }, 'x.xyz:4: A second frame begins'],
  [{ 'x.xyz': '1\n\nAr 1 2\n' }, 'x.xyz:3: Expected 4 columns'],
  [{ 'x.xyz': '1\n\nAR 1 2 3\n' }, 'x.xyz:3: Unknown particle type "AR". Did you mean "Ar"?'],
  [{ 'x.xyz': '1\nLattice="1 0 0"\nAr 1 2 3\n' }, 'x.xyz:2: Expected 9 numbers in Lattice'],
  [{ 'x.xyz': '1\nProperties=pos:R\n1 2 3\n' }, 'x.xyz:2: Expected Properties such as'],
  [{ 'x.xyz': '1\nProperties=pos:R:2\n1 2\n' }, 'x.xyz:2: Expected 3 numbers for pos'],
  [{ 'x.xyz': WITH_IDS('pos', [1, 0]) }, 'x.xyz:4: Expected a whole number from 1'],
  [{ 'x.xyz': WITH_IDS('pos', [1, 2]), 'v.xyz': WITH_IDS('pos', [1, 2]) }, 'v.xyz:2: Properties has no velocity'],
  [
    { 'x.xyz': WITH_IDS('pos', [1, 2]), 'v.xyz': WITH_IDS('velo', [1, 3]) },
    'v.xyz:4: Expected the velocity of particle 2',
  ],
])('%j is refused with its line', async (files, message) => {
  const at = scratchFiles();
  const [coordinates, velocities] = Object.entries(files).map(([name, content]) => at(name, content));
  const error = await readSystem({ coordinates, velocities, cell, types: argon }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});

test('a plane takes two numbers to a row, or three with z = 0', async () => {
  const at = scratchFiles();
  const plane = { cell, types: argon, dimension: 2 } as const;
  const system = await readSystem({ ...plane, coordinates: at('x.txt', '1 2\n'), velocities: at('v.txt', '3 4 0\n') });
  expect([column(system, 'position'), column(system, 'velocity')].flat()).toEqual([1, 2, 0, 3, 4, 0]);
  await expect(readSystem({ ...plane, coordinates: at('x.txt', '1 2 3\n') })).rejects.toThrow(
    'x.txt:1: In two dimensions',
  );
});
