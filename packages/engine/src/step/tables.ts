// Tables that the kernels of every backend lay out alike.
import type { PairTable } from '@shadowbox/model';

/** The rows of `assembly/pair/table.ts`, for the force times `weight`. */
export function pairRows({ entries, cutoffs, truncation }: PairTable, weight: number): number[][] {
  return entries.map(({ coefficients: [a, b, c], truncationNumbers }, pair) => [
    ...[cutoffs[pair] ** 2, a, weight * b, weight * c],
    ...truncationNumbers.map((number) => (truncation === 'switched' ? number : weight * number)),
    ...[0, 0],
  ]);
}
