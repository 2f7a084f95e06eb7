import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeWith } from '../support/peers.ts';
import { ALL_DIGITS, SMALL_LIQUID, expectLikeLammps, ours, snapshot } from './support.ts';

const between = (low: number, high: number) =>
  fc.noBias(fc.integer({ min: 0, max: 1000 })).map((share) => low + ((high - low) * share) / 1000);
const SCALES = {
  lj: { length: 1, energy: 1, mass: 1, temperature: 1 },
  real: { length: 3.4, energy: 0.24, mass: 40, temperature: 120 },
  metal: { length: 3.4, energy: 0.0103, mass: 40, temperature: 120 },
};
const coefficients = fc.record({
  epsilon: between(0.5, 1.5),
  sigma: between(0.8, 1.05),
  cutoff: fc.option(between(1.2, 3.2)),
});
const systems = fc.record({
  cells: fc.tuple(...[0, 1, 2].map(() => fc.noBias(fc.integer({ min: 2, max: 5 })))),
  tilts: fc.option(fc.tuple(between(-0.45, 0.45), between(-0.45, 0.45), between(-0.45, 0.45)), { freq: 2 }),
  like: fc.array(coefficients, { minLength: 1, maxLength: 4 }),
  unlike: fc.option(coefficients, { freq: 2 }),
  jitter: fc.array(between(-0.08, 0.08), { minLength: 375, maxLength: 375 }),
  seed: fc.integer({ min: 1, max: 1e8 }),
});

/** Atoms near the points of a grid that is sheared with the box. */
function dataFile({ cells, tilts, like, jitter }, dimension: number, length: number) {
  const counts = cells.map((count, axis) => (axis < dimension ? count : 1));
  const [lx, ly, lz] = counts.map((count) => 1.2 * length * count);
  const [xy, xz, yz] = (tilts ?? [0, 0, 0]).map((tilt, index) =>
    dimension === 3 || index === 0 ? tilt * Math.min(lx, ly, dimension === 3 ? lz : ly) : 0,
  );
  const atoms = Array.from({ length: counts[0] * counts[1] * counts[2] }, (_, atom) => {
    const indices = [
      atom % counts[0],
      Math.floor(atom / counts[0]) % counts[1],
      Math.floor(atom / counts[0] / counts[1]),
    ];
    const [a, b, c] = indices.map((index, axis) =>
      axis < dimension ? (index + jitter[3 * atom + axis]) / counts[axis] : 0,
    );
    return `${atom + 1} ${(atom % like.length) + 1} ${a * lx + b * xy + c * xz} ${b * ly + c * yz} ${c * lz}`;
  });
  const box = `0 ${lx} xlo xhi\n0 ${ly} ylo yhi\n${-lz / 2} ${lz / 2} zlo zhi\n${tilts ? `${xy} ${xz} ${yz} xy xz yz\n` : ''}`;
  return `A random system\n\n${atoms.length} atoms\n${like.length} atom types\n${box}\nAtoms\n\n${atoms.join('\n')}\n`;
}

const CASES = Object.keys(SCALES).flatMap((units) =>
  [
    [3, 'lj/cut', 'mix geometric'],
    [3, 'lj/cut', 'mix arithmetic tail yes'],
    [3, 'lj/cut/opt', 'mix sixthpower shift yes'],
    [3, 'lj/smooth/linear', 'mix arithmetic'],
    [2, 'lj/cut', 'shift yes'],
    [2, 'lj/smooth/linear', 'mix sixthpower'],
  ].map((rest) => [units, ...rest]),
);

describeWith(['lmp'], 'forces and thermo equal those of LAMMPS', () => {
  test.each(CASES)('random systems: %s units, %d dimensions, %s, %s', async (units, dimension, style, settings) => {
    const { length, energy, mass, temperature } = SCALES[units];
    const seed = CASES.findIndex((each) => String(each) === String([units, dimension, style, settings]));
    const samples = fc.sample(systems, { seed, numRuns: 3 });
    const numbers = ({ epsilon, sigma, cutoff }) =>
      `${epsilon * energy} ${sigma * length} ${cutoff ? cutoff * length : ''}`;
    const script = samples.map(
      ({ like, unlike, seed }, index) => `
        clear
        units ${units}
        dimension ${dimension}
        read_data ${index}.data
        ${like.map((_, type) => `mass ${type + 1} ${mass * (1 + type / 2)}`).join('\n')}
        pair_style ${style} ${2.5 * length}
        ${like.map((pair, type) => `pair_coeff ${type + 1} ${type + 1} ${numbers(pair)}`).join('\n')}
        ${unlike && like.length > 1 ? `pair_coeff 1 2 ${numbers(unlike)}` : ''}
        pair_modify ${settings}
        velocity all create ${temperature} ${seed} dist gaussian
        neigh_modify delay 0
        fix 1 all nve
        thermo_style custom step temp pe ke etotal etail enthalpy press pxx pyy pxy ${dimension === 3 ? 'pzz pxz pyz' : ''} density fmax fnorm
        ${ALL_DIGITS}
        thermo 10
        run 20
        ${snapshot(`${index}.dump`, 'xu yu zu vx vy vz fx fy fz')}`,
    );
    await expectLikeLammps(script.join('\n'), {
      files: Object.fromEntries(samples.map((sample, index) => [`${index}.data`, dataFile(sample, dimension, length)])),
      outputs: samples.map((_, index) => `${index}.dump`),
      floor: units === 'lj' ? 1 : 0.01,
    });
  });

  test('coefficients by wildcard, and a pair style named again or changed between runs', async () => {
    await expectLikeLammps(`${SMALL_LIQUID}
      ${ALL_DIGITS}
      fix 1 all nve
      pair_coeff * 2* 0.9 0.95 2.0
      run 5
      pair_style lj/cut 3.0
      run 5
      pair_modify shift yes
      pair_coeff 1 1 1.2 1.0 1.5
      mass * 3
      run 5
      pair_style lj/smooth/linear 2.2
      pair_coeff * * 1 1
      run 5
      pair_style none
      run 5`);
  });

  test.each([
    '',
    'neigh_modify every 7 delay 0 check no',
    'neigh_modify every 3 delay 12 check yes',
    'neigh_modify once yes',
  ])('lists are built when LAMMPS builds them, missed pairs and all: "%s"', async (setting) => {
    const { found, wanted } = await expectLikeLammps(`
        lattice fcc 0.8442
        region box block 0 4 0 4 0 4
        create_box 1 box
        create_atoms 1 box
        mass 1 1
        velocity all create ${setting.includes('once') ? 1 : 5} 99
        pair_style lj/cut 2.5
        pair_coeff 1 1 1 1
        neighbor 0.2 bin
        ${setting}
        fix 1 all nve
        ${ALL_DIGITS}
        run 45
        run 45
        print "> $(nbuild) $(ndanger)"`);
    const builds = ({ screen }) => screen.match(/^(Neighbor list|Dangerous) builds.*/gm);
    expect(builds(found)).toEqual(builds(wanted));
  });
});

describeWith(['lmp'], 'thermostats and runs', () => {
  const COLUMNS = `thermo_style custom step elapsed elaplong time temp pe press ecouple econserve\n${ALL_DIGITS} norm no\nthermo 20`;

  test.each([
    ['a ramp in each of two runs', 'fix 1 all nvt temp 1.5 0.8 0.2\nrun 60\nthermo_style one\nrun 40'],
    [
      'a ramp across runs',
      'fix 1 all nvt temp 1.5 0.8 0.2 tchain 1\nrun 50 start 0 stop 100\nrun 100 upto start 0 stop 100',
    ],
    ['drag', 'fix 1 all nvt temp 0.5 0.5 0.1 drag 1.5 tloop 2\nrun 80'],
    ['substeps and a new time step', 'fix 1 all nvt temp 1 1 0.1 tchain 5 tloop 3\nrun 30\ntimestep 0.002\nrun 30'],
    [
      'a group',
      'group heavy type 2\ngroup light subtract all heavy\nfix 1 heavy nvt temp 3 3 0.1\nfix 2 light nve\nrun 60',
    ],
    [
      'all degrees of freedom',
      'fix 1 all nvt temp 1 1 0.1\ncompute_modify 1_temp extra/dof 0\nrun 40\nunfix 1\nfix 1 all nve\nrun 10',
    ],
  ])('fix nvt: %s', async (_, commands) => {
    await expectLikeLammps(`${SMALL_LIQUID}\n${COLUMNS}\n${commands}`, { tolerance: 1e-8 });
  });

  test('list builds are counted as the run goes', async () => {
    await expectLikeLammps(
      `${SMALL_LIQUID}\nthermo_style custom step nbuild ndanger\nthermo 20\nfix 1 all nve\nrun 80`,
    );
  });

  test('run with every, pre and post; reset_timestep; thermo by a variable', async () => {
    await expectLikeLammps(`${SMALL_LIQUID}
      ${COLUMNS}
      fix 1 all nve
      run 25 every 10 "print '> $(step) $(temp)'" "velocity all scale 1.0"
      run 10 pre no post no
      reset_timestep 1000
      run 1025 upto
      reset_timestep 0
      variable next equal logfreq(2,3,10)
      thermo v_next
      run 70`);
  });

  test('thermo keywords, computes on groups, and their normalisation', async () => {
    await expectLikeLammps(`${SMALL_LIQUID.replace('block 0 3 0 3 0 3', 'prism 0 3 0 3 0 3 1 -1 1')}
      group heavy type 2
      compute hot heavy temp
      compute_modify hot extra 0
      compute energy all pe
      compute motion heavy ke
      compute virial all pressure NULL virial
      compute own all pressure hot
      variable mixed equal c_energy/atoms+pe+c_hot[4]
      fix 1 all nve
      thermo_style custom step dt atoms evdwl ecoul epair ebond eangle edihed eimp emol elong vol lx ly lz xlo xhi ylo yhi zlo zhi &
        xy xz yz xlat ylat zlat bonds angles dihedrals impropers cella cellb cellc cellalpha cellbeta cellgamma part &
        temp ke etotal press pxx c_hot c_hot[2] c_energy c_motion c_virial c_virial[*] c_own c_own[5] v_mixed
      ${ALL_DIGITS}
      run 5
      thermo_modify temp hot norm no
      run 5`);
  });

  test.each([
    'thermo_style multi',
    'thermo_modify line multi',
    'thermo_modify format line "%d %.3f %g %g %12.4e %G" format 2 %+9.2f',
  ])('the table has the same characters: %s', async (setting) => {
    const { found, wanted } = await expectLikeLammps(`${SMALL_LIQUID}\n${setting}\nprint ">"\nrun 0`);
    const table = ({ screen }) => /Mbytes\n(.*)Loop time/s.exec(screen)[1];
    expect(table(found)).toBe(table(wanted));
  });

  test.each(['s s s', 'p fs p', 'm sm f'])(
    'the boundary %s has the same volume and pressure when lists are built',
    async (boundary) => {
      await expectLikeLammps(
        `boundary ${boundary}
      ${SMALL_LIQUID.replace('block 0 3 0 3 0 3', 'block -0.2 2.9 -0.2 3 -0.2 2.9').replace('create 1.5', 'create 0.2')}
      neigh_modify every 10 check no
      fix 1 all nve
      dump 1 all custom 10 out.dump id xs ys zs
      dump_modify 1 sort id format float %.15g
      thermo 10
      ${ALL_DIGITS}
      run 20
      print "> $(xlo) $(xhi) $(ylo) $(yhi)"`,
        { outputs: ['out.dump'] },
      );
    },
  );
});

const column = (table: string[], index: number) =>
  table.slice(1).map((line) => Number(line.trim().split(/\s+/)[index]));
const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;

/** Without forces each velocity is an Ornstein-Uhlenbeck process, so all is known exactly. */
const GAS = `
  region box block 0 50 0 50 0 50
  create_box 2 box
  create_atoms 1 random 2000 11 NULL
  create_atoms 2 random 2000 12 NULL
  mass 1 1
  mass 2 4
  group first type 1
  group second type 2
  compute first first temp
  compute second second temp
  thermo_style custom step temp c_first c_second
`;
/** The spread of one temperature of N atoms is T sqrt(2 / 3N); four of these. */
const fourSigma = (temperature: number, count: number) => 4 * temperature * Math.sqrt(2 / (3 * count));

test.each([
  ['a ramp', 'fix bath all langevin 1 3 0.01 5'],
  ['a variable', 'variable target equal 1+2*elapsed/400\nfix bath all langevin v_target 1 0.01 5'],
  ['a variable with ramp()', 'variable target equal ramp(1,3)\nfix bath all langevin v_target 1 0.01 5'],
])('fix langevin follows %s', async (_, bath) => {
  const { tables } = await ours(`${GAS}\nfix move all nve\n${bath}\nthermo 100\nrun 400`);
  // The lag behind the target is its slope times half the damping time: 0.005.
  column(tables[0], 1)
    .slice(1)
    .forEach((temperature, row) => {
      const target = 1.5 + row / 2 - 0.005;
      expect(Math.abs(temperature - target)).toBeLessThan(fourSigma(target, 4000));
    });
});

test('fix langevin damps each type at its own rate, and not the atoms that no fix moves', async () => {
  const start = `${GAS}\nvelocity first create 2 1\nvelocity second create 2 2\nfix bath all langevin 0 0 1.0 5 scale 2 4\n${ALL_DIGITS}`;
  const both = (await ours(`${start}\nfix move all nve\nrun 100`)).tables[0];
  expect(column(both, 2)[1]).toBeCloseTo(2 * Math.exp(-1), 10);
  expect(column(both, 3)[1]).toBeCloseTo(2 * Math.exp(-1 / 4), 10);
  const one = (await ours(`${start}\nfix move first nve\nrun 100\nunfix bath\ngroup second clear`)).tables[0];
  expect(column(one, 2)[1]).toBeCloseTo(2 * Math.exp(-1), 10);
  expect(column(one, 3)[1]).toBeCloseTo(2, 10);
});

test('fix langevin with zero keeps the centre of mass at rest, and with tally accounts for the heat', async () => {
  const { tables } = await ours(`${GAS}
    variable drift equal vcm(all,x)
    fix move all nve
    fix bath all langevin 2 2 0.05 5 zero yes tally yes
    thermo_style custom step v_drift ke f_bath econserve
    ${ALL_DIGITS}
    run 100`);
  const [, drift, kinetic, heat, conserved] = [0, 1, 2, 3, 4].map((index) => column(tables[0], index)[1]);
  expect(Math.abs(kinetic / 1.5 - 2)).toBeLessThan(fourSigma(2, 4000));
  for (const nothing of [drift, kinetic + heat, conserved]) expect(Math.abs(nothing)).toBeLessThan(1e-12);
});

test('--seed changes every stream, the same way each time', async () => {
  const script = `${SMALL_LIQUID}\nfix 1 all nve\nfix 2 all langevin 1 1 1 7\nthermo 5\nrun 10`;
  const energy = async (seed?: number) =>
    mean(column((await ours(script, {}, { overrides: { inline: true, seed } })).tables[0], 2));
  const energies = [await energy(), await energy(1), await energy(2), await energy(2)];
  expect(new Set(energies).size).toBe(3);
  expect(energies[3]).toBe(energies[2]);
});
