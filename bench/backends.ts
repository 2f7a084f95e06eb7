// The same inputs on WebGPU, on all of the CPU's cores, and on LAMMPS.
import { describeMachine } from '@shadowbox/engine';
import type { AdapterDescription } from '@shadowbox/webgpu';
import { measure, type Result } from './measure.ts';
import { linePlot } from './plots.ts';
import type { Input, Job } from './programs.ts';
import type { Report } from './report.ts';

export interface BackendOptions {
  adapter: AdapterDescription;
  inputs: Input[];
  repeats: number;
  lammpsRanks: number;
}

function labelOf({ program, backend, threads }: Result): string {
  if (backend === 'webgpu') return 'webgpu';
  return program === 'lammps' ? `LAMMPS, ${threads} ranks` : `cpu, ${threads} threads`;
}

function kernelRows(profiles: readonly Result[]): Record<string, string>[] {
  const names = [...new Set(profiles.flatMap(({ kernels }) => Object.keys(kernels)))];
  const cell = ({ atoms, kernels, steps }: Result, name: string): [string, string] => [
    `${atoms} atoms`,
    ((1e6 * (kernels[name] ?? 0)) / steps).toFixed(0),
  ];
  return names.map((kernel) => ({ kernel, ...Object.fromEntries(profiles.map((profile) => cell(profile, kernel))) }));
}

export async function measureBackends({ adapter, inputs, repeats, lammpsRanks }: BackendOptions): Promise<Report> {
  const { cores } = describeMachine();
  const onGpu = (input: Input): Job => ({
    input,
    program: 'shadowbox',
    backend: 'webgpu',
    threads: 1,
    precision: 'mixed',
  });
  const jobs = inputs.flatMap((input): Job[] => [
    onGpu(input),
    { ...onGpu(input), backend: 'cpu', threads: cores },
    ...(input.isLammpsScript && lammpsRanks > 0
      ? [{ input, program: 'lammps' as const, threads: Math.min(cores, lammpsRanks), precision: 'double' }]
      : []),
  ]);
  const results = await measure(jobs, repeats);
  // Timestamps slow a run, so they are taken in runs of their own.
  const profiles = await measure(
    adapter.hasTimestamps ? inputs.map((input) => ({ ...onGpu(input), profile: true })) : [],
    1,
  );
  const rows = results.map((result) => ({
    backend: labelOf(result),
    atoms: result.atoms,
    'ns an atom-step': Number(result.nanosecondsPerAtomStep.toPrecision(3)),
    ...(result.device && {
      'dispatches a step': result.device.dispatchesPerStep,
      'read-backs': result.device.readBacks,
      'bytes an atom': Math.round(result.device.bytes / result.atoms),
    }),
  }));
  const device = adapter.name + (adapter.isSoftware ? ', a software adapter whose times say nothing about a GPU' : '');
  const points = results.map((result) => ({
    series: labelOf(result),
    x: result.atoms,
    y: result.nanosecondsPerAtomStep,
  }));
  return {
    name: 'gpu',
    tables: [
      { title: `On ${device}; median of ${repeats}`, rows },
      ...(profiles.length > 0
        ? [{ title: 'Microseconds a step by kernel, from timestamp queries', rows: kernelRows(profiles) }]
        : []),
    ],
    results: { adapter, results, profiles },
    plots: { sizes: linePlot(points, { x: 'atoms', y: 'ns an atom-step' }) },
  };
}
