// How every dialect ends a run.
import type { RunningStatistics } from '@shadowbox/analysis';
import type { Layout, RunSummary } from '@shadowbox/engine';

export function describeLayout({ backend, threads, partitions, precision }: Layout): string {
  return `${backend} backend, ${threads} thread${threads === 1 ? '' : 's'}, ${partitions.join('x')} partitions, ${precision} precision`;
}

/** The first column is set left and the others right. */
function table(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const line = (row: readonly string[]): string =>
    row.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))).join('   ');
  return rows.map((row) => `${line(row)}\n`).join('');
}

/** Each quantity's mean and root mean square fluctuation; nothing for fewer than two samples. */
export function statisticsTable(quantities: ReadonlyMap<string, RunningStatistics>): string {
  const samples = Math.max(0, ...[...quantities.values()].map(({ count }) => count));
  if (samples < 2) return '';
  const rows = [...quantities].map(([name, { mean, fluctuation }]) => [
    name,
    mean.toPrecision(8),
    fluctuation.toPrecision(4),
  ]);
  return table([[`Over ${samples} samples`, 'mean', 'fluctuation'], ...rows]);
}

/** Where the time went, as the mean over the threads. */
export function timingTable({ seconds, timings }: RunSummary): string {
  const booked = Object.values(timings).reduce((sum, part) => sum + part, 0);
  const parts = [...Object.entries(timings), ['other', Math.max(0, seconds - booked)] as const];
  const rows = parts.map(([name, part]) => [
    name,
    part.toFixed(4),
    seconds > 0 ? ((100 * part) / seconds).toFixed(1) : '0.0',
  ]);
  return table([['Time spent on', 'seconds', '%'], ...rows]);
}
