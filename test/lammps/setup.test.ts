import { expect, test } from 'vitest';
import { describeWith } from '../support/peers.ts';
import { ALL_DIGITS, SMALL_LIQUID, expectLikeLammps, ours, printed, snapshot } from './support.ts';

/** Runs the scripts one after the other in each program, and compares the atoms that each leaves. */
function expectSameAtoms(scripts: string[], columns?: string) {
  const outputs = scripts.map((_, index) => `${index}.dump`);
  const script = scripts.map((each, index) => `clear\n${each}\n${snapshot(outputs[index], columns)}`).join('\n');
  return expectLikeLammps(script, { outputs, tolerance: 1e-12 });
}

const filled = (lattice: string, region = 'block 0 2 -1 2 0 2') => `
  lattice ${lattice}
  region box ${region}
  create_box 2 box
  create_atoms 1 box
  mass * 1
  velocity all create 1 321 loop geom
  print "> $(xlat) $(ylat) $(zlat)"`;

// Velocities by `loop geom` agree only if the positions do, to the last bit.
describeWith(['lmp'], 'atoms start as in LAMMPS', () => {
  test.each(['lj', 'metal'])('every lattice, in %s units', async (units) => {
    await expectSameAtoms([
      ...['sc', 'bcc', 'fcc', 'hcp', 'diamond'].map((style) => `units ${units}\n${filled(`${style} 0.93`)}`),
      ...['sq', 'sq2', 'hex'].map(
        (style) => `units ${units}\ndimension 2\n${filled(`${style} 0.77`, 'block 0 4 0 3 -0.1 0.1')}`,
      ),
    ]);
  });

  test('the spacing has the same bits at the usual densities', async () => {
    const densities = [
      0.01, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.65, 0.7, 0.75, 0.776, 0.8, 0.8442, 0.85, 0.9, 0.95, 1, 1.05, 1.1, 1.2,
    ];
    const lattices = ['sc', 'bcc', 'fcc', 'hcp', 'diamond'].flatMap((style) =>
      densities.map((density) => `lattice ${style} ${density}\nprint "> $(xlat)"`),
    );
    const { found, wanted } = await expectLikeLammps(
      `region box block 0 1 0 1 0 1\ncreate_box 1 box\n${lattices.join('\n')}`,
    );
    expect(printed(found.screen)).toEqual(printed(wanted.screen));
  });

  test('origin, orient, spacing and custom cells', async () => {
    await expectSameAtoms([
      filled('fcc 0.8 origin 0.25 0.1 0.5'),
      filled('fcc 0.8 orient x 1 1 0 orient y -1 1 0'),
      filled('bcc 0.8 orient x 1 1 1 orient y -1 1 0 orient z -1 -1 2 origin 0.1 0.1 0.1'),
      filled('sc 0.8 spacing 2 1 1.5 origin 0.5 0.5 0.5'),
      filled('custom 0.9 a1 1 0 0 a2 0.5 0.9 0 a3 0.1 0.2 1.3 basis 0 0 0 basis 0.3 0.6 0.5'),
      `dimension 2\n${filled('hex 0.9 orient x 1 2 0 orient y -2 1 0', 'block 0 3 0 3 -0.5 0.5')}`,
      filled('fcc 0.8', 'prism 0 3 0 2 0 2 1 -0.5 0.5'),
      `boundary f s m\n${filled('fcc 0.8')}`,
    ]);
  });

  test('every region, filled with lattice sites and at random', async () => {
    const regions = [
      'block 0.5 2 INF 1 EDGE EDGE',
      'block 1 4 1 4 1 4 side out units box',
      'sphere 2 2 2 1.5',
      'sphere 2 2 2 v_radius',
      'sphere 1 1 1 2.5 side out',
      'cylinder x 2 1.5 1.2 0.5 3',
      'cylinder y 2 1.5 1.2 INF EDGE',
      'cylinder z 3 3 2 0 4 units box',
      'prism 0.2 2.2 0.1 2.1 0.3 3 1 0.5 -0.3',
      'plane 2.1 2 2 1 -2 0.5',
      'union 2 ball slab',
      'intersect 2 ball slab',
      'intersect 2 ball slab side out',
    ];
    const start =
      'variable radius equal 5/4\nlattice hcp 1.1\nregion box block 0 4 0 3 0 3\ncreate_box 2 box\nregion ball sphere 1 1 1 1.3\nregion slab block 1 2 0 3 0 3';
    await expectSameAtoms(
      regions.map(
        (region) =>
          `${start}\nregion it ${region}\ncreate_atoms 1 region it basis 3 2\ncreate_atoms 2 random 7 4242 it`,
      ),
    );
  });

  test('single atoms, and random ones in a tilted box and in a plane', async () => {
    await expectSameAtoms([
      `lattice sc 0.5\nregion box block 0 4 0 4 0 4\ncreate_box 2 box
       create_atoms 1 single 1 2 3\ncreate_atoms 2 single 1 2 3 units box\ncreate_atoms 2 single 9 0 0\ncreate_atoms 2 single 9 0 -1 remap yes`,
      'region box prism 0 4 0 5 0 6 2 -1 1\ncreate_box 1 box\ncreate_atoms 1 random 30 77 NULL',
      'dimension 2\nregion box block 0 4 0 5 -1 1\ncreate_box 1 box\ncreate_atoms 1 random 30 77 box',
    ]);
  });

  test('every way to create velocities', async () => {
    const modes = ['all', 'local', 'geom'].flatMap((loop) =>
      ['uniform', 'gaussian'].map((dist) => `all create 2 8642 loop ${loop} dist ${dist}`),
    );
    const others = [
      'all create 2 9 mom no',
      'all create 2 9 rot yes',
      'all create 2 9 mom no rot yes',
      'all create 0.5 9 sum yes',
      'all create 0 9',
      'heavy create 3 17',
      'heavy create 3 17 loop geom temp own',
    ];
    const start = `${SMALL_LIQUID}\ngroup heavy type 2\ncompute own heavy temp\ncompute_modify own extra/dof 10`;
    const plane = `dimension 2\n${filled('sq 0.7', 'block 0 5 0 5 -0.5 0.5')}`;
    await expectSameAtoms([
      ...[...modes, ...others].map((mode) => `${start}\nvelocity ${mode}`),
      ...[...modes, others[1]].map((mode) => `${plane}\nvelocity ${mode}`),
      `${SMALL_LIQUID}\nmass 2 9\ncreate_atoms 2 single 0.2 0.2 0.2`,
    ]);
  });

  test('velocity set, scale, ramp and zero', async () => {
    const start = `${SMALL_LIQUID}\ngroup heavy type 2\nvariable shear atom 0.1*y*type\nvariable speed equal 0.25`;
    const commands = [
      'heavy set 1 NULL 0',
      'heavy set 1 2 NULL sum yes units box',
      'all set v_shear v_speed NULL units box',
      'all set v_shear v_speed 1',
      'heavy scale 0.3',
      'all ramp vx 0 2 y 0.5 2',
      'heavy ramp vz 1 -1 x 1 4 sum yes units box',
      'heavy zero linear',
      'heavy zero angular',
    ];
    await expectSameAtoms(commands.map((command) => `${start}\nvelocity ${command}`));
  });

  test('set and displace_atoms', async () => {
    const start = `${SMALL_LIQUID}\ngroup heavy type 2\nregion low block INF INF INF INF INF 1.2\nvariable wave atom 0.1*sin(x)+0.01*id/atoms`;
    const commands = [
      'set region low type 2',
      'set type 2 type 1 vx 3',
      'set atom 5*9 x 0.3 vy v_wave',
      'set atom 100* image 1 NULL -2',
      'set region low z 4 vz 1',
      'displace_atoms heavy move 0.1 -4 0.3',
      'displace_atoms all move v_wave 0 0.2 units box',
      'displace_atoms all move v_wave 0 0.2',
      'displace_atoms all ramp x 0 0.5 z 0.5 2',
      'displace_atoms heavy rotate 1 1 1 1 2 3 40',
    ];
    await expectSameAtoms(
      commands.map((command) => `${start}\n${command}`),
      'xu yu zu vx vy vz',
    );
  });

  test('groups and their functions', async () => {
    const groups = [
      'type 2',
      'type > 1',
      'id 3 9:30:4 50:52',
      'id <> 10 20',
      'id != 4',
      'region ball',
      'variable fast',
      'union a b',
      'intersect a b',
      'subtract all a b',
    ];
    const functions = [
      'count(g)',
      'count(g,ball)',
      'mass(g)',
      'xcm(g,x)',
      'vcm(g,y,ball)',
      'fcm(g,z)',
      'bound(g,xmin)',
      'bound(g,zmax)',
      'gyration(g)',
      'ke(g)',
      'angmom(g,x)',
      'torque(g,y)',
      'inertia(g,xx)',
      'inertia(g,yz)',
      'omega(g,z)',
    ];
    await expectLikeLammps(`atom_modify map yes
      ${SMALL_LIQUID}
      fix 1 all nve
      ${ALL_DIGITS}
      neigh_modify every 30 check no
      run 30
      region ball sphere 1.5 1.5 1.5 1.4
      variable fast atom vx>0.2&&gmask(all)||rmask(ball)
      group a id < 60
      group b type 1
      ${groups.map((group) => `group g ${group}\nprint "> ${functions.map((call) => `$(${call})`).join(' ')}"\ngroup g delete`).join('\n')}
      group a id 100
      print "> $(count(a)) $(x[7]) $(vz[9]) $(fy[3]) $(type[2]) $(mass[2]) $(v_fast[5]) $(is_defined(group,a)) $(is_defined(group,g))"
      group a clear
      print "> $(count(a)) $(xcm(a,x))"`);
  });
});

const rowsOf = (dump: string) =>
  dump
    .trim()
    .split('\n')
    .slice(9)
    .map((line) => line.split(' ').map(Number));

test('random atoms keep their distance from old and new ones, across a tilted boundary too', async () => {
  const { read, warnings } = await ours(`
    region box prism 0 6 0 6 0 6 2 0 0
    create_box 2 box
    create_atoms 1 random 40 1 NULL overlap 1.1
    create_atoms 2 random 500 2 NULL overlap 1.1 maxtry 50
    ${snapshot('out.dump', 'x y z')}`);
  const points = rowsOf(read('out.dump')).map((row) => row.slice(2));
  const images = [-1, 0, 1].flatMap((a) =>
    [-1, 0, 1].flatMap((b) => [-1, 0, 1].map((c) => [6 * a + 2 * b, 6 * b, 6 * c])),
  );
  let closest = Infinity;
  for (const [index, first] of points.entries())
    for (const second of points.slice(0, index))
      for (const image of images)
        closest = Math.min(closest, Math.hypot(...image.map((shift, axis) => first[axis] - second[axis] + shift)));
  expect(closest).toBeGreaterThanOrEqual(1.1);
  expect(closest).toBeLessThan(1.11);
  expect(warnings).toEqual([
    `Only ${points.length - 40} of 500 atoms found a place. Lower "overlap", or raise "maxtry".`,
  ]);
});

test('random choices of atoms have the right counts, and random numbers the right moments', async () => {
  const count = 8000;
  const { screen, read } = await ours(`
    lattice sc 1
    region box block 0 20 0 20 0 20
    create_box 4 box
    create_atoms 1 box
    set group all type/fraction 2 0.25 1
    group two type 2
    set group all type/ratio 3 0.2 2
    group three type 3
    set type 3 type/subset 4 77 3
    group four type 4
    print "> $(count(two)) $(count(three)) $(count(four))"
    variable uniform atom random(0,1,5)
    variable normal atom normal(0,1,5)
    ${snapshot('out.dump', 'v_uniform v_normal')}`);
  const [two, three, four] = printed(screen)[0].split(' ').slice(1).map(Number);
  expect(Math.abs(two - count / 4)).toBeLessThan(4 * Math.sqrt((count * 3) / 16));
  expect([three, four]).toEqual([1600, 77]);
  const rows = rowsOf(read('out.dump'));
  // Each of these has the mean 0 and the variance given.
  const terms = [
    [(row) => row[2] - 0.5, 1 / 12],
    [(row, index) => (row[2] - 0.5) * (rows.at(index - 1)[2] - 0.5), 1 / 144],
    [(row) => row[3], 1],
    [(row) => row[3] ** 2 - 1, 2],
    [(row) => (row[2] - 0.5) * row[3], 1 / 12],
  ];
  for (const [term, variance] of terms)
    expect(Math.abs(rows.reduce((sum, row, index) => sum + term(row, index), 0))).toBeLessThan(
      4 * Math.sqrt(count * variance),
    );
});

test('type labels stand for types, and survive a data file', async () => {
  const { screen, read } = await ours(`
    region box block 0 9 0 9 0 9
    create_box 2 box
    labelmap atom 1 Ar 2 Kr
    create_atoms Kr single 1 1 1
    create_atoms Ar single 1 1 3
    mass Ar 40
    mass Kr 84
    write_data out.data
    clear
    read_data out.data
    group krypton type Kr
    print "> $(mass(krypton)) $(label2type(atom,Kr))"
    write_dump all xyz out.xyz modify types labels`);
  expect(printed(screen)).toEqual(['> 84 2']);
  expect(read('out.xyz')).toBe('2\nAtoms. Timestep: 0\nKr 1 1 1\nAr 1 1 3\n');
});
