// The benchmark's arithmetic and its files. No test here judges a speed.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { describeWith, projectRoot, scratchFolder } from '../test/support/peers.ts';
import { median } from './measure.ts';
import { readTimings } from './programs.ts';
import { scalingOf } from './scaling.ts';

async function bench(name, ...flags) {
  const out = scratchFolder();
  const command = ['--import', 'tsx', 'bench/main.ts', name, ...flags, '--out', out];
  await promisify(execFile)(process.execPath, command, { cwd: projectRoot });
  const read = (file) => readFileSync(join(out, file), 'utf8');
  return { ...JSON.parse(read(`${name}.json`)), read };
}

const SMALL = ['--sizes', '500', '--steps', '10', '--repeats', '1'];

test('a median is the middle value, or the mean of the middle two', () => {
  expect([median([9, 1, 2]), median([10, 1, 2, 4])]).toEqual([2, 3]);
});

test('speed-up and efficiency count from the first point of a series', () => {
  const series = [
    { threads: 2, nanosecondsPerAtomStep: 60 },
    { threads: 8, nanosecondsPerAtomStep: 20 },
  ];
  expect(scalingOf(series)[1]).toEqual({ speedUp: 3, efficiency: 0.75 });
});

test("an input's runs are added up, and one without steps is refused", () => {
  const run = (seconds, steps, atoms) =>
    `Loop time of ${seconds} on 1 procs for ${steps} steps with ${atoms} atoms\nTime spent on  seconds  %\nforces  0.25  50.0\n\n`;
  expect(readTimings(run(1, 100, 40) + run(2, 300, 80))).toMatchObject({
    seconds: 3,
    steps: 400,
    atoms: 70,
    phases: { forces: 0.5 },
  });
  expect(() => readTimings(run(0, 0, 40))).toThrow('takes no steps');
});

test('weak scaling works without LAMMPS, and draws its plots', async () => {
  const { tables, read } = await bench('weak', ...SMALL, '--threads', '1,2', '--no-lammps');
  expect(tables[0].rows).toMatchObject([
    { threads: 1, atoms: 500 },
    { threads: 2, atoms: 864 },
  ]);
  expect(read('weak-threads.svg')).toMatch(/^<svg.*efficiency/s);
});

test('single kernels are timed', async () => {
  const { results } = await bench('kernels', '--atoms', '500', '--milliseconds', '4');
  expect(results.find(({ kernel }) => kernel === 'buildList').milliseconds).toBeGreaterThan(0);
});

describeWith(['lmp'], 'beside LAMMPS', () => {
  test('strong scaling runs both programs on the same atoms', async () => {
    const { tables } = await bench('strong', ...SMALL, '--threads', '1');
    expect(tables[0].rows).toMatchObject([
      { program: 'shadowbox', atoms: 500 },
      { program: 'lammps', atoms: 500 },
    ]);
  });
});

describeWith(['a WebGPU adapter'], 'on a GPU', () => {
  test('the report has both backends, the counts and the kernels', async () => {
    const { tables } = await bench('gpu', ...SMALL, '--no-lammps', '--no-conformance');
    expect(tables[0].rows).toMatchObject([
      { backend: 'webgpu', atoms: 500 },
      { backend: expect.stringMatching(/^cpu/) },
    ]);
    expect(tables[0].rows[0]['dispatches a step']).toBeGreaterThan(1);
    expect(tables[1].rows.map(({ kernel }) => kernel)).toContain('buildList');
  });
});
