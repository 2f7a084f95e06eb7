// Pair forces with an evaluator of their own in `assembly/pair/potentials` and `wgsl/pair/potentials`.
import type { Dimension } from '../../system/cell.ts';
import type { ForceScope } from '../kind.ts';
import { listedForce, type ListedForce, type PairOptions, type Truncation, type WithCutoff } from './options.ts';
import { tailOf } from './tails.ts';

export interface PairPotential<Parameters> {
  /** That of its evaluator's files. */
  name: string;
  /** The evaluator's a, b and c; the energy is proportional to b and c. All zero means that the pair does not interact. */
  coefficients(parameters: Parameters): readonly [number, number, number];
  energy(distance: number, parameters: Parameters): number;
  /** -du/dr */
  force(distance: number, parameters: Parameters): number;
  /** The integral of u(r) r^(dimension - 1) from the cutoff to infinity. */
  tailIntegral(cutoff: number, parameters: Parameters, dimension: Dimension): number;
}

/** What a kernel needs for one pair of types. */
export interface PairEntry {
  coefficients: readonly [number, number, number];
  /** Shifted and force-shifted: u - first + second r. Switched: t = (r² - first) second. */
  truncationNumbers: readonly [number, number];
}

export interface PairTable extends ListedForce {
  shape: 'pair';
  potential: string;
  truncation: Truncation;
  entries: PairEntry[];
}

export function evaluatedPairs<Parameters>(
  potential: PairPotential<Parameters>,
  description: PairOptions<unknown>,
  given: (WithCutoff<Parameters> | undefined)[],
  scope: ForceScope,
): PairTable {
  const { truncation = 'plain', switchStart = 0, tail } = description;
  const pairs = given.map((pair) => (pair && potential.coefficients(pair).some(Boolean) ? pair : undefined));
  const entries = pairs.map((pair): PairEntry => {
    if (!pair) return { coefficients: [0, 0, 0], truncationNumbers: [0, 0] };
    const { cutoff } = pair;
    const [energy, force] = [potential.energy(cutoff, pair), potential.force(cutoff, pair)];
    const truncationNumbers: Record<Truncation, [number, number]> = {
      plain: [0, 0],
      shifted: [energy, 0],
      'force-shifted': [energy + cutoff * force, force],
      switched: [switchStart ** 2, 1 / (cutoff ** 2 - switchStart ** 2)],
    };
    return { coefficients: potential.coefficients(pair), truncationNumbers: truncationNumbers[truncation] };
  });
  const { dimension } = scope;
  const tails = pairs.map((pair) => {
    if (!pair) return { energy: 0, virial: 0 };
    const { cutoff } = pair;
    return tailOf(cutoff, potential.energy(cutoff, pair), potential.tailIntegral(cutoff, pair, dimension), dimension);
  });
  const cutoffs = pairs.map((pair) => pair?.cutoff ?? 0);
  const common = listedForce(description, cutoffs, scope);
  return { ...common, shape: 'pair', potential: potential.name, truncation, entries, tails: tail ? tails : undefined };
}
