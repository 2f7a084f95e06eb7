import { measure, type Result } from './measure.ts';
import { linePlot, type Point } from './plots.ts';
import type { Input, Job } from './programs.ts';
import type { Report } from './report.ts';

export interface ScalingOptions {
  /** Strong: each row is one input on more and more threads. Weak: its input grows with the threads. */
  mode: 'strong' | 'weak';
  rows: { input: Input; threads: number }[][];
  precision: string;
  repeats: number;
  lammpsRanks: number;
}

/** Speed-up is atom-steps a second over those of the series' first point, so it means the same in both modes. */
export function scalingOf(
  series: readonly Pick<Result, 'threads' | 'nanosecondsPerAtomStep'>[],
): { speedUp: number; efficiency: number }[] {
  return series.map(({ threads, nanosecondsPerAtomStep }) => {
    const speedUp = series[0].nanosecondsPerAtomStep / nanosecondsPerAtomStep;
    return { speedUp, efficiency: (speedUp * series[0].threads) / threads };
  });
}

export async function measureScaling({ mode, rows, precision, repeats, lammpsRanks }: ScalingOptions): Promise<Report> {
  const jobs = rows.flatMap((row, index) =>
    row.flatMap((point): (Job & { row: number })[] => [
      { ...point, row: index, program: 'shadowbox', precision },
      ...(point.input.isLammpsScript && point.threads <= lammpsRanks
        ? [{ ...point, row: index, program: 'lammps' as const, precision: 'double' }]
        : []),
    ]),
  );
  const results = await measure(jobs, repeats);
  const table: Record<string, string | number>[] = [];
  const byThreads: Point[] = [];
  const bySize: Point[] = [];
  rows.forEach((_, row) => {
    const seriesOf = (program: string): Result[] =>
      results.filter((result, index) => jobs[index].row === row && result.program === program);
    for (const program of ['shadowbox', 'lammps']) {
      const series = seriesOf(program);
      scalingOf(series).forEach(({ speedUp, efficiency }, index) => {
        const { atoms, threads, seconds, nanosecondsPerAtomStep, peakBytes } = series[index];
        const peer =
          program === 'shadowbox' ? seriesOf('lammps').find((other) => other.threads === threads) : undefined;
        table.push({
          program,
          atoms,
          threads,
          seconds: seconds.toPrecision(3),
          'ns an atom-step': nanosecondsPerAtomStep.toPrecision(3),
          'speed-up': speedUp.toFixed(2),
          efficiency: efficiency.toFixed(2),
          'peak MiB': peakBytes ? Math.round(peakBytes / 2 ** 20) : '',
          ...(peer && { 'times LAMMPS': (peer.nanosecondsPerAtomStep / nanosecondsPerAtomStep).toFixed(2) }),
        });
        const size =
          mode === 'strong' ? `${atoms} atoms` : `${Math.round(series[0].atoms / series[0].threads)} atoms a thread`;
        byThreads.push({ series: `${program}, ${size}`, x: threads, y: mode === 'strong' ? speedUp : efficiency });
        bySize.push({
          series: `${program}, ${threads} thread${threads > 1 ? 's' : ''}`,
          x: atoms,
          y: nanosecondsPerAtomStep,
        });
      });
    }
  });
  const counts = rows[0].map(({ threads }) => threads);
  const ideal = Array.from({ length: 21 }, (_, part) => (counts.at(-1)! / counts[0]) ** (part / 20)).map((factor) => ({
    series: 'ideal',
    x: counts[0] * factor,
    y: mode === 'strong' ? factor : 1,
  }));
  return {
    name: mode,
    tables: [{ title: `${mode === 'strong' ? 'Strong' : 'Weak'} scaling, median of ${repeats}`, rows: table }],
    results,
    plots: {
      threads: linePlot(byThreads, { x: 'threads', y: mode === 'strong' ? 'speed-up' : 'efficiency' }, ideal),
      sizes: linePlot(bySize, { x: 'atoms', y: 'ns an atom-step' }),
    },
  };
}
