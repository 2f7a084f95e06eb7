import { readFileSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { describeWith, lammpsExamples } from '../support/peers.ts';
import { expectLikeLammps, expectSameText, ours, theirs } from './support.ts';

function example(path: string) {
  const folder = join(lammpsExamples, dirname(path));
  const names = readdirSync(folder).filter((name) => /^data\.|\.eam$/.test(name));
  const files = Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name))]));
  return { script: readFileSync(join(folder, basename(path)), 'utf8'), files };
}

describeWith(['lmp', 'lammps-examples'], "LAMMPS's examples", () => {
  test.each([
    'crack/in.crack',
    'flow/in.flow.couette',
    'flow/in.flow.pois',
    'friction/in.friction',
    'indent/in.indent',
    'obstacle/in.obstacle',
    'shear/in.shear',
    'shear/in.shear.void',
  ])('%s agrees over the first 50 steps of each run', (path) => {
    const { script, files } = example(path);
    return expectLikeLammps(script.replace(/^run\s+\d+/gm, 'thermo 10\nrun 50'), {
      files,
      tolerance: 1e-5,
      floor: 1e-3,
    });
  });

  test('micelle agrees while it pushes its beads apart, and from the same state after that', async () => {
    const { script, files } = example('micelle/in.micelle');
    const options = { files, tolerance: 1e-5, floor: 1e-3 };
    const [before, after] = script.split(/^run\s+\d+/m);
    await expectLikeLammps(`${before}thermo 10\nrun 50 start 0 stop 1000`, options);
    const data = (await ours(`${before}run 1000\nwrite_data pushed nocoeff`, files)).read('pushed');
    const resumed = `${before.replace(/^velocity.*/m, '')}${after}thermo 10\nrun 50`;
    await expectLikeLammps(resumed, { ...options, files: { 'data.micelle': data } });
  });

  test('min quenches its liquid to within 2%', async () => {
    const { script } = example('min/in.min');
    const [found, wanted] = [await ours(script), await theirs(script)];
    const energyOf = ({ tables }) => Number(tables[1].at(-1).trim().split(/\s+/)[2]);
    expect(Math.abs(energyOf(found) / energyOf(wanted) - 1)).toBeLessThan(0.02);
    expect(found.screen).toMatch(/^Minimization stats:\n {2}Stopping criterion = energy tolerance$/m);
  });
});

describeWith(['lmp', 'lammps-examples'], 'on several partitions, in mixed precision', () => {
  test.each(['shear/in.shear.void', 'micelle/in.micelle'])('%s starts as in lmp', async (path) => {
    const { script, files } = example(path);
    const start = `${script.split(/^run\s/m)[0]}thermo 10\nrun 30 start 0 stop 1000`;
    const found = await ours(start, files, { overrides: { threads: 2, partitions: [2, 2, 1] } });
    expectSameText(found.tables[0].join('\n'), (await theirs(start, files)).tables[0].join('\n'), 1e-4);
  });
});
