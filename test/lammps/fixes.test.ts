// Fixes, computes and minimisers against lmp.
import { expect, test, vi } from 'vitest';
import { describeWith, lammpsPotentials } from '../support/peers.ts';
import { CHAINS, CHAIN_FILES, lines } from './molecules.ts';
import { ALL_DIGITS, SMALL_LIQUID, expectLikeLammps, ours, printed, snapshot, theirs } from './support.ts';

const GROUPS = 'group odd id 1:108:2\nregion low block INF INF INF INF INF 1.2\ngroup low region low\n';

/** `columns` are shown beside the usual ones. */
function compare(setup: string, commands: string, columns = '', options = {}) {
  const table = `thermo_style custom step temp pe press ${columns}\n${ALL_DIGITS}\nthermo 10`;
  const script = `${setup}${lines(commands)}${table}\nrun 30\nrun 20\n${snapshot('atoms', 'vx vy vz fx fy fz')}`;
  return expectLikeLammps(script, { tolerance: 1e-7, outputs: ['atoms'], ...options });
}

const LIQUID = `atom_modify map yes${SMALL_LIQUID}${GROUPS}`;
const TILTED = `${LIQUID}change_box all triclinic xy final 0.2 remap\n`;
const SLAB = `boundary p p f\n${LIQUID}change_box all z delta -0.7 0.3\nfix move all nve\n`;

describeWith(['lmp'], 'constant pressure', () => {
  const columns = 'vol lx ly lz xy xz yz pxx pxy enthalpy';
  test.each([
    'npt temp 1.5 1.5 0.5 iso 1 2 2',
    'npt temp 1.5 1.2 0.5 iso 1 1 2',
    'npt temp 1.5 1.5 0.5 aniso 1 1 2 tchain 2 pchain 4 tloop 2 ploop 2',
    'npt temp 1.5 1.5 0.5 z 1 1 2 drag 0.5',
    'npt temp 1.5 1.5 0.5 x 1 1 2 y 1 1 2 couple xy mtk no pchain 0',
    'npt temp 1.5 1.5 0.5 x 1 1 2 y 2 2 3 z 0 0 2',
    'npt temp 1.5 1.5 0.5 x 1 1 0.5 y 1 1 0.5 z 2 2 0.5 couple xy',
    'nph iso 1 1 2',
    'nph aniso 1 1 2 ptemp 2',
  ])('%s', (fix) => compare(LIQUID, `fix 1 all ${fix}`, `${columns} xlo zhi c_1_temp c_1_press`, { tolerance: 1e-5 }));

  test.each(['npt temp 1.5 1.5 0.5 tri 1 1 2', 'nph tri 1 1 2', 'npt temp 1.5 1.5 0.5 iso 1 1 2'])(
    '%s in a tilted box',
    (fix) => compare(TILTED, `fix 1 all ${fix}`, columns, { tolerance: 1e-5, outputs: [] }),
  );

  test('the energy of thermostat and barostat', () =>
    compare(LIQUID, 'fix 1 all npt temp 1.5 1.5 0.5 aniso 1 1 2', 'f_1', { tolerance: 1e-5 }));
});

describeWith(['lmp'], 'fixes', () => {
  test('nvt on the temperature along two axes', () =>
    compare(
      LIQUID,
      'compute t all temp/partial 0 1 1; fix 1 all nvt temp 2 2 0.2; fix_modify 1 temp t',
      'c_t pxx f_1',
    ));

  test.each([
    ['fix 2 odd temp/rescale 5 1 2 0.02 0.8', 'f_2 c_2_temp'],
    ['variable t equal 1+step/50; fix 2 all temp/berendsen v_t 0 0.3', 'f_2'],
    ['compute t odd temp/partial 1 0 1; fix 2 odd temp/berendsen 1 1 0.3; fix_modify 2 temp t', 'f_2 c_t c_t[*]'],
    ['variable f atom 0.1*x*step; fix 2 low setforce v_f NULL 1; fix 3 odd aveforce NULL 0.5 0', 'f_2[*] f_3[*]'],
    ['fix 2 odd setforce 0 0 0 region low; fix 3 all aveforce 1 NULL NULL region low', ''],
    ['fix 2 odd addforce 1 0 -2; fix_modify 2 energy yes', 'f_2 f_2[*]'],
    ['variable f atom vy*ramp(0,2); fix 2 all addforce v_f 0 1 every 5 region low', ''],
    ['fix 2 odd addforce 1 0 0; fix 3 odd setforce 0 NULL NULL; fix 2 all addforce 2 0 0', ''],
    ['fix 2 odd spring/self 5 xz; fix_modify 2 energy yes', 'f_2'],
    ['fix 2 low spring tether 20 1 NULL 2 0.5', 'f_2 f_2[*]'],
    ['fix 2 low spring couple odd 20 0 0 1 0', 'f_2 f_2[*]'],
    ['fix 2 all viscous 0.5 scale 2 3; fix 3 odd lineforce 1 2 0; fix 4 low planeforce 0 1 1', ''],
    ['fix 2 all gravity 2 vector 1 0 -2; fix 3 odd gravity 1 chute 20; fix 4 low gravity 1 spherical 30 60', 'f_2 f_3'],
    ['variable x equal 0.5+time; fix 2 all indent 10 sphere v_x 1 0.2 0.9', 'f_2 f_2[*]'],
    ['fix 2 odd indent 10 cylinder y 2.4 2.6 2 side in units box; fix_modify 2 energy yes', 'f_2 f_2[*]'],
    ['velocity odd set 1 1 1 sum yes; fix 2 odd momentum 5 linear 1 0 1 rescale', ''],
    ['fix 2 low momentum 10 linear 1 1 1 angular rescale', ''],
    ['compute t all temp/ramp vx 0 1 z 0 2; fix 2 all temp/rescale 5 1 2 0.02 0.8; fix_modify 2 temp t', 'c_t'],
    ['compute t odd temp/region low; fix 2 odd temp/berendsen 1 1 0.3; fix_modify 2 temp t', 'c_t'],
    ['variable s equal 1-step/600; fix 2 all adapt 0 pair lj/cut sigma 1 1 v_s', ''],
    ['variable e equal ramp(1,0.5); fix 2 all adapt 1 pair lj/cut epsilon 1 1 v_e', ''],
    ['variable e equal 1-step/99; fix 2 all adapt 7 pair lj/cut epsilon * * v_e scale yes', ''],
  ])('%s', (commands, columns) => compare(`${LIQUID}fix move all nve\n`, commands, columns));

  test.each([
    ['fix 2 all wall/lj93 zlo EDGE 1 1 2.5 zhi 3.2 0.5 0.9 2', 'f_2 f_2[*]'],
    [
      'variable z equal -1.2+time; fix 2 all wall/lj126 zlo v_z 1 1 1.2 units box; fix_modify 2 energy yes',
      'f_2 f_2[1]',
    ],
    ['fix 2 all wall/lj1043 zlo EDGE 1 1 2.5; fix 3 odd wall/harmonic zhi EDGE 5 0 2', 'f_2 f_3'],
    ['fix 2 all wall/reflect zlo -0.02 zhi 2.52', ''],
    ['fix 2 all indent 10 plane z 0.2 lo; fix 3 all indent 10 plane z 2.3 hi', 'f_2 f_3 f_3[3]'],
  ])('%s', (commands, columns) => compare(SLAB, commands, columns));

  // LAMMPS keeps a step's forces when the box or a parameter changes after it, so only slow changes agree closely.
  test.each([
    'fix 1 all nve; fix 2 all deform 1 x erate 1e-5 y volume z volume',
    'fix 1 all npt temp 1.5 1.5 0.5 y 1 1 2 z 1 1 2; fix 2 all deform 5 x scale 1.000001',
    'variable s equal 1-step*1e-7; fix 1 all nve; fix 2 all adapt 1 pair lj/cut sigma * * v_s scale yes reset yes',
  ])('%s', (commands) => compare(LIQUID, commands, 'lx ly', { tolerance: 1e-5, outputs: [] }));

  test.each([
    'x final -0.1 3.2 y delta 0 0.1 z trate -0.2 xy erate 0.1',
    'x vel 0.5 y wiggle 0.1 0.3 z variable v_d v_r xy final 0.4 xz delta 0.1 yz vel 0.2 units box',
    'x scale 1.1 y volume xy trate 0.5 remap none',
  ])('fix deform %s shapes the box', (changes) =>
    expectLikeLammps(
      TILTED +
        lines(`variable d equal time^2; variable r equal 2*time; fix 1 all deform 2 ${changes}; thermo 10
thermo_style custom step xlo xhi ylo yhi zlo zhi xy xz yz; ${ALL_DIGITS}; run 20; run 10`),
    ),
  );

  test('fix efield', () =>
    compare(CHAINS, 'pair_style soft 2; pair_coeff * * 1; fix 1 all nve; fix 2 all efield 1 0 2', 'f_2 f_2[1]', {
      files: CHAIN_FILES,
    }));

  test('fix print and fix ave/time write the same files', () =>
    compare(
      `${LIQUID}fix move all nve\n`,
      `variable e equal pe; compute k odd ke; fix p all print 15 "> $(step) $(v_e:%.9f)" file printed title "step energy"
fix a all ave/time 2 3 10 c_thermo_temp v_e c_k c_thermo_press[2] file means format " %.12g"
fix b all ave/time 5 1 5 c_k ave running start 10 file running
fix c all ave/time 5 2 10 c_thermo_press mode vector ave window 2 file vectors`,
      'f_a[1] f_a[3] f_b f_c[2]',
      { outputs: ['printed', 'means', 'running', 'vectors'] },
    ));
});

describeWith(['lmp'], 'computes', () => {
  test.each([
    [
      'compute a odd temp/com; compute b all temp/region low; compute c all temp/ramp vx 0 1 z 0 2',
      'c_a c_a[4] c_b c_b[1] c_c c_c[1]',
    ],
    ['compute a odd msd com yes; compute b all msd; compute c low vacf', 'c_a[*] c_b[4] c_c[*]'],
    [
      'compute k all ke/atom; compute e all pe/atom; compute s all stress/atom NULL virial; compute f odd heat/flux k e s',
      'c_f[*]',
    ],
    ['fix v all vector 5 c_thermo_temp; variable a equal trap(f_v); variable b equal slope(f_v)', 'v_a v_b'],
    ['compute a odd com; compute b low gyration', 'c_a[*] c_b c_b[*]'],
    [
      'compute e odd pe/atom; compute k all ke/atom; compute a all reduce sum c_e c_k; compute b low reduce max c_e',
      'c_a[*] c_b',
    ],
    ['variable v atom vx*x; compute a odd reduce ave v_v fx; compute b all reduce/region low sumsq vy', 'c_a[*] c_b'],
    [
      'compute d all displace/atom; variable a equal c_d[7][4]; variable b atom c_d[1]^2; compute b all reduce min v_b',
      'v_a c_b',
    ],
    [
      'fix 2 odd spring/self 5; compute e all pe/atom; compute a all reduce sum c_e; compute b all pair lj/cut',
      'c_a c_b',
    ],
    ['compute t odd temp/partial 0 1 1; velocity odd create 2 5 temp t; velocity low scale 1 temp t', 'c_t'],
    [
      'compute t odd temp/partial 0 1 1; velocity odd create 2 5 temp t sum yes; velocity odd scale 1 temp t bias yes',
      'c_t',
    ],
  ])('%s', (commands, columns) => compare(`${LIQUID}fix move all nve\n`, commands, columns));

  test("each atom's energy, stress and properties in a dump of molecules", () =>
    compare(
      CHAINS,
      `pair_style lj/cut/coul/cut 2.5; pair_coeff * * 1 0.9; special_bonds amber; fix 1 all nve
bond_style hybrid harmonic gromos; bond_coeff 1 harmonic 50 1; bond_coeff 2 gromos 50 1; angle_style harmonic; angle_coeff * 40 110
dihedral_style opls; dihedral_coeff * 1 2 3 0; improper_style harmonic; improper_coeff * 2 10
group some molecule 2:5; compute e all pe/atom; compute s all stress/atom NULL; compute w some stress/atom NULL virial
compute p some property/atom mol q xu ys; compute b all bond; compute m all pe bond angle
variable q equal charge(some)+q[3]
dump 1 all custom 25 dump id mol q c_e c_s[*] c_w[4] c_p[*]; dump_modify 1 sort id format float %.12g thresh q > 0`,
      'c_b[*] c_m v_q emol bonds angles dihedrals impropers',
      { files: CHAIN_FILES, outputs: ['dump'] },
    ));
});

test.each([
  ['fix 1 all nve; fix 2 all temp/csvr 2 2 0.1 5', 2],
  ['fix 1 all nve; pair_style dpd 1.3 1.5 9; pair_coeff * * 5 4.5', 1.3],
])('%s holds its temperature', async (commands, temperature) => {
  const mean = 'fix t all ave/time 5 400 2500 c_thermo_temp; run 2500; print ">$(f_t)"';
  const { screen } = await ours(SMALL_LIQUID + lines(`${commands}; ${mean}`));
  expect(Math.abs(Number(printed(screen)[0].slice(1)) / temperature - 1)).toBeLessThan(0.04);
});

test("free atoms under fix brownian spread by Einstein's law", async () => {
  const commands =
    'pair_style zero 1; replicate 3 3 3; fix 1 all brownian 1.5 7 gamma_t 3; compute d all msd; run 40; print ">$(c_d[4])"';
  const { screen } = await ours(SMALL_LIQUID + lines(commands));
  expect(Math.abs(Number(printed(screen)[0].slice(1)) / (6 * (1.5 / 3) * 0.2) - 1)).toBeLessThan(0.05);
});

describeWith(['lmp', 'lammps-data'], 'minimisers end where lmp does', () => {
  const COPPER =
    'units metal; lattice fcc 3.65; region box prism 0 3 0 3 0 3 0 0 0; create_box 1 box; create_atoms 1 box; pair_style eam; pair_coeff * * Cu_u3.eam';
  const VACANCY = 'group hole id 1; delete_atoms group hole';
  test.each([
    VACANCY,
    `${VACANCY}; min_style sd`,
    `${VACANCY}; min_style fire; neigh_modify delay 0`,
    `${VACANCY}; group held id 1:40; fix 1 held setforce 0 0 0; group top id 100; fix 2 top addforce 0 0 0.3; fix_modify 2 energy yes`,
    `${VACANCY}; group held id 1:40; fix 1 held setforce 0 0 0; thermo 1; thermo_style custom step pe f_1[1]`,
    `${VACANCY}; fix 1 all box/relax iso 0`,
    `${VACANCY}; velocity all create 300 1; fix 1 all box/relax iso 20000`,
    'change_box all x scale 1.02 remap; fix 1 all box/relax y 0 z 0',
    'change_box all x scale 1.02 xy final 0.1 remap; fix 1 all box/relax tri 5000',
  ])('%s', async (commands) => {
    vi.stubEnv('LAMMPS_POTENTIALS', lammpsPotentials);
    const minimize = 'min_modify line quadratic; minimize 0 1e-9 5000 50000';
    const script = lines(`${COPPER}; ${commands}; ${minimize}; ${minimize}; print "> $(pe) $(vol) $(ly)"`);
    const [found, wanted] = [await ours(script), await theirs(script)].map(({ screen }) =>
      printed(screen)[0].split(' ').slice(1).map(Number),
    );
    expect(wanted).toHaveLength(3);
    wanted.forEach((value, index) => expect(Math.abs(found[index] / value - 1)).toBeLessThan(1e-8));
  });
});
