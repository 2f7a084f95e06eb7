// Forces, energies and pressures of each style, before and after a few steps, against lmp.
import { expect, test, vi } from 'vitest';
import { describeWith, lammpsPotentials } from '../support/peers.ts';
import { CHAINS, CHAIN_FILES, lines } from './molecules.ts';
import { ALL_DIGITS, expectLikeLammps, expectSameText, ours, printed, snapshot, theirs } from './support.ts';

const measure = (timestep = 0.002) => `
thermo_style custom step pe evdwl ecoul ebond eangle edihed eimp etail press pxx pyy pzz pxy pxz pyz
${ALL_DIGITS}
timestep ${timestep}
fix 1 all nve
run 5
${snapshot('forces', 'fx fy fz')}`;

const MORSE_TABLE = `# a comment\n\nWELL\nN 1500 R 0.5 2.5\n\n${Array.from({ length: 1500 }, (_, row) => {
  const distance = 0.5 + (2 * row) / 1499;
  const decay = Math.exp(-2 * (distance - 1.1));
  return `${row + 1} ${distance} ${decay ** 2 - 2 * decay} ${4 * (decay ** 2 - decay)}`;
}).join('\n')}\n`;
const files = { ...CHAIN_FILES, table: MORSE_TABLE };

const compare = (commands: string, tolerance: number) =>
  expectLikeLammps(CHAINS + lines(commands) + measure(), { files, outputs: ['forces'], tolerance });

/** Coefficients for three types, with one unlike pair given and two mixed. */
const mixed = (first: string, second: string) =>
  `pair_coeff 1 1 ${first}; pair_coeff 2 2 ${second}; pair_coeff 3 3 ${first}; pair_coeff 1 3 ${second}`;
const unmixed = (first: string, second: string) => `pair_coeff * * ${first}; pair_coeff 1 2*3 ${second}`;
const WEIGHTS = 'special_bonds lj 0 0.3 0.6 coul 0.1 0.5 0.8';

describeWith(['lmp'], 'pair styles', () => {
  test.each([
    `lj/cut 2.5; ${mixed('1 0.9', '0.6 0.8 2')}; pair_modify tail yes; special_bonds amber`,
    `lj/cut 2.5; ${mixed('1 0.9', '0.6 0.8 2')}; special_bonds fene; neigh_modify exclude type 2 1`,
    `lj/expand 2; ${mixed('1 0.7 0.2', '0.6 0.8 -0.1')}; pair_modify shift yes mix arithmetic`,
    `lj/gromacs 1.8 2.5; ${mixed('1 0.9', '0.6 0.8')}`,
    `zbl 1.5 2.5; ${mixed('14 14', '6 6')}`,
    `lj96/cut 2.5; ${mixed('1 0.9', '0.6 0.8 2')}`,
    `lj/class2 2.5; ${mixed('1 1.1', '0.6 0.9 2')}; pair_modify tail yes`,
    `mie/cut 2.5; ${mixed('1 0.9 14 7', '0.6 0.8 10 5 2')}; pair_modify tail yes`,
    `nm/cut 2.5; ${unmixed('1 1 10 5', '0.6 0.9 12 7 2')}; pair_modify shift yes`,
    `morse 2.5; ${unmixed('1 2 1.1', '0.5 3 1 2')}; pair_modify shift yes; ${WEIGHTS}`,
    `buck 2.5; ${unmixed('100 0.3 1', '50 0.2 0.5 2')}; pair_modify tail yes`,
    `born 2.5; ${unmixed('10 0.3 0.9 1 0.4', '5 0.2 1 0.5 0.1 2')}`,
    `yukawa 1.5 2.5; ${mixed('10', '4 2')}; pair_modify shift yes`,
    `soft 1.8; ${mixed('10', '4 2')}; special_bonds lj/coul 1 1 1`,
    `gauss 2.5; ${unmixed('2 0.7', '-1 1.2 2')}`,
    `gauss 2.5; ${mixed('2 0.7', '-1 1.2 2')}; pair_modify shift yes`,
    `gauss/cut 2.5; ${unmixed('2 1.4 0.3', '-1 1.2 0.5 2')}`,
    `coul/cut 2.5; pair_coeff * *; pair_coeff 1 2 2; dielectric 2; ${WEIGHTS}`,
    `coul/debye 0.7 2.5; pair_coeff * *; ${WEIGHTS}`,
    `lj/cut/coul/cut 2 2.6; ${mixed('1 0.9', '0.6 0.8 1.8 2.2')}; pair_modify shift yes; ${WEIGHTS}`,
    `lj/cut/coul/debye 0.7 2.4; ${mixed('1 0.9', '0.6 0.8 1.8')}; special_bonds dreiding`,
    `nm/cut/coul/cut 2 2.6; ${unmixed('1 1 10 5', '0.6 0.9 12 7')}`,
    `buck/coul/cut 2 2.6; ${unmixed('100 0.3 1', '50 0.2 0.5 2.2')}`,
    `lj/class2/coul/cut 2 2.6; ${mixed('1 1.1', '0.6 0.9 2')}`,
    'hybrid lj/cut 2.5 morse 2; pair_coeff 1 1 lj/cut 1 0.9; pair_coeff 2 2 lj/cut 0.5 0.8; ' +
      'pair_coeff * 3 morse 1 2 1; pair_coeff 2 3 none',
    'hybrid/overlay lj/cut 2.5 coul/cut 2.6 lj/cut 1.5; pair_coeff * * lj/cut 1 1 0.9; pair_coeff * * coul/cut; ' +
      'pair_coeff 1 2 lj/cut 2 2 0.7; pair_modify pair lj/cut 2 shift yes',
    `hybrid/overlay soft 2 morse 2; pair_coeff * * soft 3; pair_coeff * * morse 1 2 1; ${WEIGHTS}; pair_modify pair soft special lj 0 1 1`,
  ])('%s', (commands) => compare(`pair_style ${commands}`, 1e-7));

  // LAMMPS takes erfc from a polynomial that is good to 1.5e-7, and interpolates tables in r².
  test.each([
    `coul/dsf 0.4 2.6; pair_coeff * *; ${WEIGHTS}`,
    `lj/cut/coul/dsf 0.4 2 2.6; ${mixed('1 0.9', '0.6 0.8 1.8')}; special_bonds amber`,
    `born/coul/dsf 0.4 2 2.6; ${unmixed('10 0.3 0.9 1 0.4', '5 0.2 1 0.5 0.1 1.8')}`,
    'table spline 5000; pair_coeff * * table WELL; pair_coeff 1 2 table WELL 2; special_bonds fene',
  ])('%s', (commands) => compare(`pair_style ${commands}`, 1e-6));
});

// At 1 of a cutoff of 2 the weight is 1/2, and the two atoms part at the speed 0.6.
test.each([
  ['pair_style dpd 0 2 5; pair_coeff * * 25 4', 25 / 4, 25 / 2 - 0.6],
  ['pair_style dpd/tstat 0 0 3 5; pair_coeff * * 4 2', 0, -0.6],
  [
    'bond_style harmonic/shift; bond_coeff 1 2 0.8 1.3; create_bonds single/bond 1 1 2',
    8 * (0.2 ** 2 - 0.5 ** 2),
    -16 * 0.2,
  ],
  [
    'bond_style harmonic; bond_coeff 1 2 0.8; create_bonds single/bond 1 1 2; special_bonds fene; pair_style soft 2; pair_coeff * * 9',
    0.08,
    -0.8,
  ],
])('two atoms under %s', async (commands, energy, force) => {
  const { screen } = await ours(
    lines(`atom_style bond; region box block 0 8 0 8 0 8; create_box 1 box bond/types 1; mass 1 1; create_atoms 1 single 1 1 1
create_atoms 1 single 2 1 1; set atom 2 vx 0.6; ${commands}; thermo_modify norm no; run 0; print "> $(pe) $(fx[2]) $(press*3*vol-2*ke)"`),
  );
  expectSameText(printed(screen)[0], `> ${energy} ${force} ${force}`);
});

const both = (noun: string, first: string, second: string) => `${noun}_coeff 1 ${first}; ${noun}_coeff 2 ${second}`;
const NO_PAIRS = 'pair_style zero 2.5; pair_coeff * *';

describeWith(['lmp'], 'bonded styles', () => {
  test.each([
    `bond_style harmonic; ${both('bond', '50 1', '20 1.2')}`,
    `bond_style fene; special_bonds fene; ${both('bond', '30 1.5 1 1', '20 1.6 0.5 0.9')}`,
    `bond_style fene/expand; special_bonds fene; ${both('bond', '30 1.5 1 1 0.1', '20 1.6 0.5 0.9 -0.1')}`,
    `bond_style class2; ${both('bond', '1 50 -20 30', '1.2 20 5 0')}`,
    `bond_style gromos; ${both('bond', '50 1', '20 1.2')}`,
    `bond_style morse; ${both('bond', '5 2 1', '3 1.5 1.2')}`,
    `bond_style hybrid harmonic morse; ${both('bond', 'harmonic 50 1', 'morse 3 1.5 1.2')}`,
    `angle_style harmonic; ${both('angle', '30 110', '10 150')}`,
    `angle_style cosine; ${both('angle', '3', '1.5')}`,
    `angle_style cosine/squared; ${both('angle', '30 110', '10 150')}`,
    `angle_style charmm; ${both('angle', '30 110 5 1.8', '10 150 0 0')}`,
    `angle_style hybrid cosine harmonic; ${both('angle', 'cosine 3', 'harmonic 10 150')}`,
    `dihedral_style harmonic; ${both('dihedral', '3 1 2', '1.5 -1 3')}`,
    `dihedral_style opls; ${both('dihedral', '1.3 -0.05 0.2 0.4', '0.5 1 0 0')}`,
    `dihedral_style multi/harmonic; ${both('dihedral', '1 -2 0.5 3 -1', '0 1 0 2 0')}`,
    `dihedral_style charmm; ${both('dihedral', '2 1 60 0', '1 3 -135 0')}`,
    `improper_style harmonic; ${both('improper', '10 30', '5 0')}`,
  ])('%s', (commands) => compare(`${NO_PAIRS}; ${commands}`, 1e-7));

  // Debian's lmp lacks the styles on the left, so it computes the same energy in another form.
  test.each([
    ['angle_style cosine/delta; angle_coeff * 3 180', 'angle_style cosine; angle_coeff * 3'],
    ['angle_style quartic; angle_coeff * 110 30 0 0', 'angle_style harmonic; angle_coeff * 30 110'],
    [
      'dihedral_style nharmonic; dihedral_coeff * 4 1 -2 0.5 3',
      'dihedral_style multi/harmonic; dihedral_coeff * 1 -2 0.5 3 0',
    ],
    ['dihedral_style fourier; dihedral_coeff * 2 1 1 0 0.5 2 180', 'dihedral_style opls; dihedral_coeff * 2 1 0 0'],
    ['dihedral_style fourier; dihedral_coeff * 1 2 3 40', 'dihedral_style charmm; dihedral_coeff * 2 3 40 0'],
  ])('%s', async (own, other) => {
    const script = (commands: string) => CHAINS + lines(`${NO_PAIRS}; ${commands}`) + measure();
    const [found, wanted] = [await ours(script(own), files), await theirs(script(other), files)];
    expectSameText(
      found.tables[0].join('\n') + found.read('forces'),
      wanted.tables[0].join('\n') + wanted.read('forces'),
      1e-7,
    );
  });
});

const crystal = (lattice: string, units = 'metal') => `
units ${units}
lattice ${lattice}
region box prism 0 2 0 2 0 3 0.5 0 0
create_box 3 box
create_atoms 1 box
mass * 30
variable shift atom 0.12*sin(id*id)
variable other atom 0.12*cos(3*id)
displace_atoms all move v_shift v_other v_shift units box
group second id 2:96:3
group third id 3:96:7
set group second type 2
set group third type 3
neigh_modify delay 0
`;

describeWith(['lmp', 'lammps-data'], 'many-body styles', () => {
  test.each([
    ['fcc 3.615', 'eam/opt; pair_coeff * * Cu_u3.eam'],
    ['fcc 3.8', 'eam; pair_coeff 1 1 Cu_u3.eam; pair_coeff 2 2 Au_u3.eam; pair_coeff 3 3 Ni_smf7.eam'],
    ['fcc 3.6', 'eam/alloy; pair_coeff * * NiAlH_jea.eam.alloy Ni Al Ni'],
    ['bcc 2.9', 'eam/fs; pair_coeff * * VFe_mm.eam.fs Fe V Fe'],
    ['diamond 5.431', 'sw; pair_coeff * * Si.sw Si Si Si'],
    ['diamond 4.5', 'sw; pair_coeff * * GaN.sw Ga N N'],
    ['diamond 5.431', 'tersoff; pair_coeff * * Si.tersoff Si Si Si'],
    ['diamond 4.9', 'tersoff; pair_coeff * * SiCGe.tersoff Si(D) C Si(D)'],
    [
      'fcc 3.7',
      'hybrid eam/alloy lj/cut 5; pair_coeff * * eam/alloy CuNi.eam.alloy Cu Ni NULL; pair_coeff * 3 lj/cut 0.02 2.3',
    ],
    ['diamond 5.4', 'hybrid/overlay sw morse 4; pair_coeff * * sw Si.sw Si NULL Si; pair_coeff * * morse 0.1 1.5 2.4'],
    ['fcc 3.615', 'eam; pair_coeff * * Cu_u3.eam', 'real'],
  ])('%s, %s', async (lattice, commands, units = 'metal') => {
    vi.stubEnv('LAMMPS_POTENTIALS', lammpsPotentials);
    const script =
      crystal(lattice, units) +
      lines(`pair_style ${commands}; velocity all create 300 5`) +
      measure(units === 'real' ? 1 : 0.001);
    const { found } = await expectLikeLammps(script, { outputs: ['forces'], tolerance: 1e-7 });
    expect(found.warnings).toEqual([]);
  });
});
