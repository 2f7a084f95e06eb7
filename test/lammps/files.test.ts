import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { Simulation } from '@shadowbox/engine';
import { lammpsDump, openLammpsData, writeLammpsData } from '@shadowbox/formats';
import { box, crystal, velocityVerlet } from '@shadowbox/model';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeWith, scratchFolder } from '../support/peers.ts';
import { ALL_DIGITS, SMALL_LIQUID, expectLikeLammps, expectSameText, ours, snapshot, theirs } from './support.ts';

const TILTED = SMALL_LIQUID.replace('block 0 3 0 3 0 3', 'prism -1 2 0 3 0 3 1 -1 1');
const dumpsIn = ({ folder }) =>
  readdirSync(folder)
    .filter((name) => name.startsWith('out'))
    .sort();

const UNTIDY = `12 atoms in a title that is skipped

# ${'a long comment '.repeat(5)}
4 atoms # four
0 bonds
2 atom types
-1.5 4.5 xlo xhi
0 5.0e0 ylo yhi
0 7 zlo zhi
1 -0.5 0.25 xy xz yz

PairIJ Coeffs # lj/cut

1 1 1.0 1.0 2.5
1 2 0.5 1.1 2.0
2 2 0.8 0.9

Atoms # atomic

70 2 0.1 0.2 0.3 0 0 0
3\t1 601.3 0.4 0.1 -1 2 0
12 1 -0.3 -48.9 0.9 0 0 5 # far away
9 2 0.5 0.4 20.2 1 1 1

Masses

2 3.5
1 1.25

Velocities

3 0.1 0.2 0.3
9 -0.1 0 0
70 0 0.5 0
12 0 0 -0.25
`;
const READ = `pair_style lj/cut 3\nread_data in.data\nfix 1 all nve\n${ALL_DIGITS}\nrun 3\n${snapshot('out.dump', 'xu yu zu vx vy vz mass')}`;

describeWith(['lmp'], 'dumps and data files', () => {
  test.each([
    ['rectangular', SMALL_LIQUID],
    ['tilted', TILTED],
  ])('dumps of a %s box have the characters that LAMMPS writes', async (_, start) => {
    const dumps = {
      atom: ['all atom 10 FILE', ''],
      plain: ['all atom 10 FILE', 'scale no image yes time yes units yes'],
      custom: [
        'all custom 10 FILE id type mass x y z xs ys zs xu yu zu xsu ysu zsu ix iy iz vx vy vz fx fy fz element proc',
        'element Ar Kr',
      ],
      formats: [
        'heavy custom 7 FILE id type x vx v_energy',
        'format line "%5d %d %8.3f %g %.4e" format 4 %+.2f first yes',
      ],
      sorted: ['all custom 10 FILE id vx', 'sort -2 thresh vx > 0.5 thresh type == 1 region low delay 10'],
      wrapped: ['all custom 10 FILE id x y z ix iy iz', 'pbc yes'],
      xyz: ['all xyz 10 FILE', ''],
      named: ['heavy xyz 10 FILE', 'element Ar Kr format line "%s %.3f %.3f %.3f"'],
      'step.*': ['all atom 10 FILE', 'pad 5'],
      series: ['heavy custom 10 FILE id x', 'every v_next'],
      old: ['heavy custom 20 FILE id x', 'append yes'],
    };
    const script = `${start}
      displace_atoms all move 0.0123 0.0234 0.0345
      fix 1 all nve
      run 10
      reset_timestep 3
      group heavy type 2
      region low block INF INF INF INF INF 2
      variable energy atom 0.5*mass*(vx^2+vy^2+vz^2)+step
      variable next equal stagger(10,2)
      ${Object.entries(dumps)
        .map(
          ([name, [dump, settings]], id) =>
            `dump ${id} ${dump.replace('FILE', `out.${name}`)}\ndump_modify ${id} sort id ${settings}`,
        )
        .join('\n')}
      run 17
      undump 0
      dump_modify 1 every 4
      run 10
      write_dump heavy atom out.last.* modify sort id`;
    const files = { 'out.old': 'kept\n' };
    const [found, wanted] = [await ours(script, files), await theirs(script, files)];
    expect(dumpsIn(found)).toEqual(dumpsIn(wanted));
    expect(dumpsIn(found)).toHaveLength(14);
    // The bounds have 17 digits, of which the last may differ.
    const rounded = (text: string) => text.replace(/-?\d\.\d{16}e[+-]\d\d/g, (bound) => Number(bound).toPrecision(14));
    for (const name of dumpsIn(wanted)) expect(rounded(found.read(name)), name).toBe(rounded(wanted.read(name)));
  });

  test('an untidy data file gives the same atoms', async () => {
    await expectLikeLammps(READ, { files: { 'in.data': UNTIDY }, outputs: ['out.dump'] });
  });

  test('a second data file is added', async () => {
    await expectLikeLammps(
      `pair_style lj/cut 3
      read_data in.data extra/atom/types 2
      read_data in.data add append offset 2 0 0 0 0 shift 0 0 7 group second
      print "> $(count(second)) $(mass(second)) $(zhi)"
      ${snapshot('out.dump', 'x y z vx')}`,
      { files: { 'in.data': UNTIDY.replace(/^.* xy xz yz\n/m, '').replace(/ 20.2 /, ' 6.2 ') }, outputs: ['out.dump'] },
    );
  });

  test.each(['', 'pair ij'])(
    'each program reads what the other writes, and goes on alike: write_data %s',
    async (option) => {
      const write = `${TILTED}\nfix 1 all nve\nrun 30\nwrite_data out.data ${option}`;
      const [found, wanted] = [(await ours(write)).read('out.data'), (await theirs(write)).read('out.data')];
      const sorted = (data: string) =>
        data
          .split('\n\n')
          .slice(1)
          .map((part) =>
            part
              .trim()
              .split('\n')
              .sort((a, b) => parseInt(a) - parseInt(b))
              .join('\n'),
          )
          .join('\n');
      // LAMMPS writes coefficients with six digits.
      expectSameText(sorted(found), sorted(wanted), option ? 1e-6 : 1e-10);
      for (const data of [found, wanted])
        await expectLikeLammps(READ, { files: { 'in.data': data }, outputs: ['out.dump'] });
    },
  );
});

test('a data file reads the same however it is saved or ordered', async () => {
  const atoms = async (data, name = 'in.data') =>
    (await ours(READ.replace('in.data', name), { [name]: data })).read('out.dump');
  const clean = await atoms(UNTIDY);
  const [head, pairs, positions, masses, velocities] = UNTIDY.split(/^(?=[A-Z])/m);
  expect(await atoms([head, velocities, '\n', masses, positions, pairs].join(''))).toBe(clean);
  expect(await atoms(`\ufeff${UNTIDY.replaceAll('\n', '\r\n')}`)).toBe(clean);
  expect(await atoms(Buffer.from(`\ufeff${UNTIDY}`, 'utf16le'))).toBe(clean);
  expect(await atoms(Buffer.from(UNTIDY.replace('four', `Å ${'x'.repeat(100_000)}`), 'latin1'))).toBe(clean);
  expect(await atoms(UNTIDY.replace('601.3', '6.013D+02').replaceAll('\n\n', '\n').trimEnd())).toBe(clean);
  expect(await atoms(gzipSync(UNTIDY), 'in.data.gz')).toBe(clean);
});

test('a data file gives back every bit of what was written', async () => {
  const fraction = fc.double({ min: 0.001, max: 0.999, noNaN: true });
  const speed = fc.double({ min: -1e30, max: 1e30, noNaN: true }).map((value) => value + 0);
  const image = fc.integer({ min: -1000, max: 1000 });
  const particle = fc.record({
    id: fc.integer({ min: 1, max: 2 ** 31 - 1 }),
    type: fc.nat(2),
    fractions: fc.tuple(fraction, fraction, fraction),
    velocity: fc.tuple(speed, speed, speed),
    image: fc.tuple(image, image, image),
  });
  const file = join(scratchFolder(), 'round.data');
  const types = [1.008, 1e-7, 1 / 3].map((mass, type) => ({ name: String(type + 1), mass }));
  const property = fc.asyncProperty(
    fc.uniqueArray(particle, { selector: ({ id }) => id }),
    fc.integer({ min: -3, max: 3 }),
    async (particles, tilt) => {
      const cell = box({ lengths: [8, 9, 10], origin: [-4, 0, 2], tilt: [tilt, 0, 0] });
      const columns = Object.fromEntries(
        ['id', 'type', 'velocity', 'image'].map((name) => [name, particles.flatMap((each) => each[name])]),
      );
      columns.position = particles.flatMap(({ fractions: [a, b, c] }) => [8 * a + tilt * b - 4, 9 * b, 10 * c + 2]);
      const written = await Simulation.create({
        system: { cell, types, particles: [{ kind: 'list', columns }] },
        inline: true,
      });
      await writeLammpsData(file, written);
      const data = await openLammpsData(file);
      const read = await Simulation.create({
        system: { cell: data.cell, types: data.types, particles: [] },
        inline: true,
      });
      for await (const source of data.batches()) await read.edit({ kind: 'add-particles', source });
      expect(await read.snapshot()).toEqual(await written.snapshot());
      await Promise.all([written.close(), read.close()]);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

test('lammpsDump writes each due step once, over several runs', async () => {
  const file = join(scratchFolder(), 'out.dump');
  const simulation = await Simulation.create({
    system: crystal({ lattice: 'sc', cells: 1, spacing: 2 }),
    method: velocityVerlet(),
    timestep: 0.125,
    inline: true,
  });
  await simulation.edit({ kind: 'set', values: { vx: 1 } });
  await simulation.setOutput('dump', lammpsDump({ file, every: 2, columns: ['id', 'xs'], format: '%.3f' }));
  await simulation.run({ steps: 2 });
  await simulation.run({ steps: 3 });
  await simulation.close();
  expect(readFileSync(file, 'utf8').match(/(?<=ATOMS id xs\n).*/g)).toEqual(['1 0.000', '1 0.125', '1 0.250']);
});

test('a dump whose name ends in .gz is packed', async () => {
  const { folder, read } = await ours(
    `${SMALL_LIQUID}\nfix 1 all nve\ndump 1 all atom 2 out\ndump 2 all atom/gz 2 out.gz\nrun 4`,
  );
  expect(gunzipSync(readFileSync(join(folder, 'out.gz'))).toString()).toBe(read('out'));
  expect(read('out').match(/TIMESTEP/g)).toHaveLength(3);
});

test('velocities find their atoms in a file of several batches with shuffled ids', async () => {
  const count = 40_000;
  const ids = Array.from({ length: count }, (_, index) => 3 * ((index * 7919) % count) + 1);
  const data = `title\n${count} atoms\n1 atom types\n0 200000 xlo xhi\nMasses\n1 1\nAtoms\n${ids.map((id) => `${id} 1 ${id} 0 0`).join('\n')}
    Velocities\n${ids
      .toReversed()
      .map((id) => `${id} 0 ${id} 0`)
      .join('\n')}`;
  const { screen } = await ours('read_data data\nvariable same atom x==id&&vy==id\ngroup same variable same', { data });
  expect(screen).toContain('40000 atoms in group same');
});
