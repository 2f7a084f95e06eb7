// The project's speed targets, on the Lennard-Jones liquid.
import { builtInInput } from './inputs.ts';
import { measure, type Result } from './measure.ts';
import type { Job } from './programs.ts';
import type { Report } from './report.ts';

export interface TargetOptions {
  repeats: number;
  /** The most ranks that LAMMPS can be run on here; 0 without it. */
  lammpsRanks: number;
  large: boolean;
}

export async function measureTargets({ repeats, lammpsRanks, large }: TargetOptions): Promise<Report> {
  const job = (program: Job['program'], atoms: number, threads: number, precision = 'mixed', steps = 100): Job => ({
    input: builtInInput('liquid', atoms, steps),
    program,
    threads,
    precision,
  });
  const wanted: Record<string, Job | false> = {
    one: job('shadowbox', 32_000, 1),
    lammpsOne: lammpsRanks >= 1 && job('lammps', 32_000, 1, 'double'),
    double: job('shadowbox', 32_000, 1, 'double'),
    two: job('shadowbox', 32_000, 2),
    lammpsTwo: lammpsRanks >= 2 && job('lammps', 32_000, 2, 'double'),
    small: job('shadowbox', 4000, 2),
    large: large && job('shadowbox', 1_000_000, 1),
  };
  const jobs = Object.entries(wanted).filter((entry): entry is [string, Job] => entry[1] !== false);
  const measured = await measure(
    jobs.map(([, each]) => each),
    repeats,
  );
  const results: Partial<Record<string, Result>> = Object.fromEntries(
    jobs.map(([name], index) => [name, measured[index]]),
  );

  const ratio = (first: string, second: string): number =>
    (results[first]?.nanosecondsPerAtomStep ?? NaN) / (results[second]?.nanosecondsPerAtomStep ?? NaN);
  const targets: [string, number, 'at least' | 'under', number][] = [
    ["mixed, 1 thread: times LAMMPS's speed", ratio('lammpsOne', 'one'), 'at least', 3.5],
    ["mixed, 2 threads: times LAMMPS's speed on 2 ranks", ratio('lammpsTwo', 'two'), 'at least', 3.5],
    ["double, 1 thread: times LAMMPS's speed", ratio('lammpsOne', 'double'), 'at least', 2],
    ['2 threads over 1', ratio('one', 'two'), 'at least', 1.8],
    ['time per atom-step, 1,000,000 atoms over 32,000', ratio('large', 'one'), 'under', 1.3],
    [
      'bytes an atom at 1,000,000 atoms, whole process',
      (results.large?.peakBytes ?? NaN) / (results.large?.atoms ?? NaN),
      'under',
      450,
    ],
    ['seconds from start to first step, 4,000 atoms', results.small!.startSeconds, 'under', 0.5],
  ];
  const verdicts = targets.map(([name, value, side, target]) => ({
    measure: name,
    measured: Number.isNaN(value) ? 'not measured' : value.toPrecision(3),
    target: `${side} ${target}`,
    met: Number.isNaN(value) ? '' : value >= target === (side === 'at least') ? 'yes' : 'no',
  }));
  const runs = measured.map(({ program, atoms, threads, precision, seconds, steps, phases, repeats: all }) => {
    const perStep = (part: number): string => ((1000 * part) / steps).toFixed(2);
    const parts = Object.entries(phases).map(([name, part]) => [name, perStep(part)]);
    return {
      program,
      atoms,
      threads,
      precision,
      step: perStep(seconds),
      range: `${perStep(Math.min(...all))}-${perStep(Math.max(...all))}`,
      ...Object.fromEntries(parts),
    };
  });
  return {
    name: 'targets',
    tables: [
      { title: `Milliseconds a step, median of ${repeats}`, rows: runs },
      { title: 'Targets', rows: verdicts },
    ],
    results,
  };
}
