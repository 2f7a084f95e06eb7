import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { dialects } from '@shadowbox/dialects';
import { expect } from 'vitest';
import { runLammps, scratchFolder } from '../support/peers.ts';

const lammpsDialect = await dialects.get('lammps')();

function outcome(folder: string, screen: string) {
  return { folder, screen, tables: tablesOf(screen), read: (name: string) => readFileSync(join(folder, name), 'utf8') };
}

/** The thermo tables of a log, each as its lines from the header on. */
export function tablesOf(log: string) {
  return [...log.matchAll(/^Step .*?(?=^Loop time)/gms)].map(([table]) =>
    table.split('\n').filter((line) => line !== '' && !line.startsWith('WARNING')),
  );
}

/** Runs a script in double precision, in a folder of its own; on the calling thread unless `job` has overrides. */
export async function ours(script: string, files = {}, job = {}) {
  const folder = scratchFolder({ 'in.test': script, ...files });
  const before = process.cwd();
  const warnings: string[] = [];
  let screen = '';
  process.chdir(folder);
  try {
    await lammpsDialect.run({
      file: 'in.test',
      text: script,
      overrides: { precision: 'double', inline: true },
      variables: new Map(),
      print: (text) => (screen += text),
      warn: (message) => warnings.push(message),
      ...job,
    });
  } finally {
    process.chdir(before);
  }
  return { ...outcome(folder, screen), warnings };
}

export async function theirs(script: string, files = {}) {
  const folder = scratchFolder({ 'in.test': script, ...files });
  const screen = await runLammps(folder, ['-in', 'in.test']).catch((error) => {
    throw new Error(`lmp failed: ${error.stdout.slice(-400)}`);
  });
  return outcome(folder, screen);
}

/** The same words; numbers within `tolerance`, relative to the larger of the number and `floor`. */
export function expectSameText(actual: string, expected: string, tolerance = 1e-9, floor = 1) {
  const [actualLines, expectedLines] = [actual, expected].map((text) => text.trim().split('\n'));
  expect(expected.trim()).not.toBe('');
  expect(actualLines.length, 'the number of lines').toBe(expectedLines.length);
  expectedLines.forEach((line, index) => {
    const [found, wanted] = [actualLines[index], line].map((text) => text.trim().split(/\s+/));
    const isClose = (word: string, column: number) =>
      word === found[column] ||
      Math.abs(Number(word) - Number(found[column])) <= tolerance * Math.max(floor, Math.abs(Number(word)));
    if (found.length !== wanted.length || !wanted.every(isClose))
      expect.fail(`Line ${index + 1} is\n${actualLines[index]}\nand not\n${line}`);
  });
}

/** What a script printed with a leading `>`. */
export const printed = (screen: string) => screen.match(/^>.*/gm) ?? [];

/** Runs a script in both programs, and compares thermo tables, lines printed with `>`, and the files named. */
export async function expectLikeLammps(script: string, { files = {}, outputs = [], tolerance = 1e-9, floor = 1 } = {}) {
  const [found, wanted] = [await ours(script, files), await theirs(script, files)];
  const summary = ({ tables, screen, read }) => [...tables.flat(), ...printed(screen), ...outputs.map(read)].join('\n');
  expectSameText(summary(found), summary(wanted), tolerance, floor);
  return { found, wanted };
}

/** A dump of the atoms with every digit, in the order of their ids. */
export const snapshot = (file: string, columns = 'x y z vx vy vz') =>
  `write_dump all custom ${file} id type ${columns} modify sort id format float %.17g`;

export const ALL_DIGITS = 'thermo_modify format float %.15g';

/** 108 atoms of two types, ready to run but for a fix. */
export const SMALL_LIQUID = `
lattice fcc 0.8442
region box block 0 3 0 3 0 3
create_box 2 box
create_atoms 1 box basis 2 2
mass 1 1.0
mass 2 2.5
velocity all create 1.5 4711
pair_style lj/cut 2.5
pair_coeff 1 1 1.0 1.0
pair_coeff 2 2 0.7 0.9
neigh_modify delay 0
`;
