// The speed targets for metals, semiconductors, polymers, constant pressure, a user's formula and load balance.
import { builtInInput, formulaInput } from './inputs.ts';
import { measureNamed, speedRatio } from './measure.ts';
import type { Job } from './programs.ts';
import type { Report } from './report.ts';
import { stepTable, verdictTable, type Target } from './targets.ts';

const ATOMS = 32_000;
const OVER_LAMMPS = { copper: 2, silicon: 2.5, polymer: 2, pressure: 2.5 };
const UNEVEN = ['slab', 'droplet'];

export async function measureMaterials({
  repeats,
  lammpsRanks,
}: {
  repeats: number;
  lammpsRanks: number;
}): Promise<Report> {
  const jobs: Record<string, Job> = {};
  const own = { program: 'shadowbox', precision: 'mixed' } as const;
  for (const name of Object.keys(OVER_LAMMPS)) {
    const input = await builtInInput(name, ATOMS, 100).catch((error: Error) =>
      console.error(`${error.message} The case is left out.`),
    );
    for (const threads of input ? [1, 2] : []) {
      jobs[`${name} ${threads}`] = { ...own, input: input!, threads };
      if (threads <= lammpsRanks)
        jobs[`${name} ${threads} lammps`] = { input: input!, program: 'lammps', threads, precision: 'double' };
    }
  }
  for (const threads of [1, 2]) {
    jobs[`liquid ${threads}`] = { ...own, input: await builtInInput('liquid', ATOMS, 100), threads };
    jobs[`formula ${threads}`] = { ...own, input: formulaInput(ATOMS, 100), threads };
  }
  for (const name of UNEVEN) jobs[name] = { ...own, input: await builtInInput(name, ATOMS, 500), threads: 2 };
  const results = await measureNamed(jobs, repeats);

  const onThreads = (targetOf: (threads: number, label: string) => Target): Target[] => [
    targetOf(1, '1 thread'),
    targetOf(2, '2 threads'),
  ];
  const targets = [
    ...Object.entries(OVER_LAMMPS).flatMap(([name, target]) =>
      onThreads((threads, label) => [
        `${name}, ${label}: times LAMMPS's speed`,
        speedRatio(results, `${name} ${threads} lammps`, `${name} ${threads}`),
        'at least',
        target,
      ]),
    ),
    ...onThreads((threads, label) => [
      `a formula's time over built-in Lennard-Jones, ${label}`,
      speedRatio(results, `formula ${threads}`, `liquid ${threads}`),
      'under',
      2,
    ]),
    ...UNEVEN.map((name): Target => [
      `${name}: the share of 2 threads' time not spent waiting`,
      1 - results[name]!.phases.waiting / results[name]!.seconds,
      'at least',
      0.85,
    ]),
  ];
  return { name: 'materials', tables: [stepTable(results, repeats), verdictTable(targets)], results };
}
