// Data files with topology, and the commands that reshape a system, against lmp.
import { expect, test } from 'vitest';
import { describeWith } from '../support/peers.ts';
import { CHAINS, CHAIN_FILES, chainData, lines } from './molecules.ts';
import {
  ALL_DIGITS,
  SMALL_LIQUID,
  expectLikeLammps,
  expectSameText,
  ours,
  printed,
  snapshot,
  theirs,
} from './support.ts';

const FORCES = lines(`pair_style lj/cut/coul/cut 2.5; pair_coeff * * 1 0.9; bond_style harmonic; bond_coeff * 50 1
angle_style cosine; angle_coeff * 2; dihedral_style opls; dihedral_coeff * 1 2 3 0; improper_style harmonic; improper_coeff * 2 10`);
const measure = (columns: string) => `
thermo_style custom step atoms bonds angles dihedrals impropers temp epair emol press xlo xhi ylo yhi zlo zhi xy xz yz
${ALL_DIGITS}
fix move all nve
run 10
${snapshot('atoms', columns)}`;

describeWith(['lmp'], 'reshaping atoms', () => {
  test.each([
    'region hole sphere 1 1 1 0.9; delete_atoms region hole; velocity all create 1 5',
    'group some id 3:90:4; delete_atoms group some compress no',
    'create_atoms 2 single 0.05 0.02 0; create_atoms 2 single 1.5 1.5 1.1; group new id > 108; delete_atoms overlap 0.5 new all',
    'replicate 2 1 3',
    'change_box all triclinic xy final 0.3 xz delta -0.2 remap; replicate 1 2 2',
    'change_box all x scale 1.1 y volume z volume remap',
    'change_box all x final -1 6 z delta 0 0.5 set y scale 1.05 remap units box',
    'change_box all boundary p f m y delta -1 1 z delta -1 1',
    'variable t atom 1+(x>2); set group all type v_t',
  ])('%s', (commands) =>
    expectLikeLammps(SMALL_LIQUID + lines(commands) + measure('xu yu zu vx'), { outputs: ['atoms'], tolerance: 1e-8 }),
  );
});

describeWith(['lmp'], 'molecules', () => {
  const options = { files: { ...CHAIN_FILES, more: chainData('full', 1.5) }, outputs: ['atoms'], tolerance: 1e-8 };
  test.each([
    'replicate 2 2 1',
    'special_bonds fene; group some id 3 20; delete_atoms group some bond yes',
    'group some id 3 20; delete_atoms group some mol yes',
    'group some id 3 20; group some include molecule; set group some charge 0.1; set mol 2*3 mol 9',
    'read_data more add append',
  ])('%s', (commands) => expectLikeLammps(CHAINS + FORCES + lines(commands) + measure('mol q xu yu zu'), options));

  test('bonds made one by one', () =>
    expectLikeLammps(
      lines(`atom_style angle; region box block 0 6 0 6 0 6; create_box 1 box bond/types 2 angle/types 1 &
extra/bond/per/atom 2 extra/angle/per/atom 1 extra/special/per/atom 4
mass 1 1; create_atoms 1 single 1 1 1; create_atoms 1 single 2 1.2 1; create_atoms 1 single 2.4 2 1.5
pair_style lj/cut 2.5; pair_coeff * * 1 1
bond_style harmonic; bond_coeff * 50 1; angle_style harmonic; angle_coeff 1 10 100; special_bonds fene
create_bonds single/bond 2 1 2; create_bonds single/bond 2 2 3; create_bonds single/angle 1 1 2 3`) + measure('x y z'),
      options,
    ));

  test.each(['charge', 'bond', 'angle', 'molecular', 'full'])(
    'a data file of the style %s goes through both programs',
    async (style) => {
      const kinds = ['bond harmonic 50 1', 'angle harmonic 5 100', 'dihedral harmonic 2 -1 3', 'improper harmonic 2 10']
        .slice(0, { charge: 0, bond: 1, angle: 2 }[style] ?? 4)
        .map((text) => text.split(' '));
      const bonded = kinds.map(([noun, name]) => `${noun}_style ${name}\n`).join('');
      const styles = `atom_style ${style}\npair_style morse 2.5\n${bonded}read_data data\n`;
      const coefficients = kinds.map(([noun, , ...values]) => `${noun}_coeff * ${values.join(' ')}\n`).join('');
      const write = `${styles}${coefficients}pair_coeff * * 1 2 1.1\nvelocity all create 1 3\nwrite_data written pair ij`;
      const read = styles + measure(`${style === 'charge' ? 'q' : 'mol'} xu vz fy`);
      const files = { data: chainData(style) };
      const found = await theirs(read, { data: (await ours(write, files)).read('written') });
      const wanted = await ours(read, { data: (await theirs(write, files)).read('written') });
      expectSameText(
        found.tables[0].join('\n') + found.read('atoms'),
        wanted.tables[0].join('\n') + wanted.read('atoms'),
      );
    },
  );
});

test.each([
  ['variable high atom z>4; delete_atoms variable high', '$(atoms) $(bound(all,zmax)<4)', '90 1'],
  ['group odd id 1:108:2; delete_atoms random count 10 yes odd NULL 5', '$(atoms) $(count(odd))', '98 44'],
  ['delete_atoms random fraction 0.25 yes all box 5', '$(atoms)', '81'],
  [
    'replicate 4 4 4; region all block INF INF INF INF INF INF; delete_atoms porosity all 0.25 5',
    '$(round(atoms/6912*20))',
    '15',
  ],
  ['group first id 1:8; delete_atoms group first compress no; reset_atom_ids', '$(id[1]) $(id[100])', '1 100'],
  ['velocity all set 2 0 0 units box; compute p all momentum', '$(c_p[1]) $(c_p[2])', `${2 * (81 + 27 * 2.5)} 0`],
])('%s', async (commands, query, answer) => {
  expect(printed((await ours(SMALL_LIQUID + lines(`${commands}; print ">${query}"`))).screen)).toEqual([`>${answer}`]);
});

test('bond types may have labels', async () => {
  const script = `${CHAINS}labelmap bond 1 short 2 long\n${FORCES}bond_coeff long 7 1.25\nwrite_data written`;
  const written = (await ours(script, CHAIN_FILES)).read('written');
  expect(written).toContain('Bond Type Labels\n\n1 short\n2 long\n\nBond Coeffs # harmonic\n\n1 50 1\n2 7 1.25\n');
  const again = `atom_style full\nread_data written nocoeff\n${FORCES}bond_coeff long 7 1.25\nwrite_data again`;
  expect((await ours(again, { written: written.replace(/^(\d+) 2 2 3$/m, '$1 long 2 3') })).read('again')).toBe(
    written,
  );
});
