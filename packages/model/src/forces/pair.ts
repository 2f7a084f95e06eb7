import { InputError, within } from '../errors.ts';
import type { Dimension } from '../system/cell.ts';
import { typeIndex } from '../system/sources.ts';
import type { ParticleType } from '../system/system.ts';

/**
 * How a potential ends at its cutoff: `plain` just stops; `shifted` makes the energy zero there; `force-shifted` the
 * force too; `switched` multiplies the energy by a cubic in r² that goes from 1 at `switchStart` to 0.
 */
export type Truncation = 'plain' | 'shifted' | 'force-shifted' | 'switched';

/** What every pair force has. `Parameters` are the potential's own numbers. */
export interface PairOptions<Parameters> {
  /** Its key in `sample.energies`, and the name it is replaced or removed by. Default: its kind. */
  name?: string;
  /** For the pairs that give none of their own. */
  cutoff?: number;
  /** Numbers for particular pairs of types. An unlike pair that is not listed is mixed from the two like pairs. */
  pairs?: readonly ({ types: readonly [string, string]; cutoff?: number } & Partial<Parameters>)[];
  /** Default: plain. */
  truncation?: Truncation;
  switchStart?: number;
  /** Adds the energy and pressure of a uniform fluid beyond the cutoff. Needs plain truncation. Default: false. */
  tail?: boolean;
}

export type WithCutoff<Parameters> = Parameters & { cutoff: number };

/** The formulas of one potential. With its evaluator in `assembly/pair/potentials`, this is all that a new one needs. */
export interface PairPotential<Parameters, Description = unknown> {
  parameterNames: readonly (keyof Parameters & string)[];
  mix(first: WithCutoff<Parameters>, second: WithCutoff<Parameters>, description: Description): WithCutoff<Parameters>;
  /** The numbers a, b and c that the kernels' evaluator takes. All zero means that the pair does not interact. */
  coefficients(parameters: Parameters): readonly [number, number, number];
  energy(distance: number, parameters: Parameters): number;
  /** -du/dr */
  force(distance: number, parameters: Parameters): number;
  /** The integral of u(r) r^(dimension - 1) from the cutoff to infinity. */
  tailIntegral(cutoff: number, parameters: Parameters, dimension: Dimension): number;
}

/** What a kernel needs for one pair of types. */
export interface PairEntry {
  /** 0 if the pair does not interact. */
  cutoff: number;
  coefficients: readonly [number, number, number];
  /** Shifted and force-shifted: u - first + second r. Switched: t = (r² - first) second. */
  truncationNumbers: readonly [number, number];
  /** Energy and virial beyond the cutoff, for two particles in unit volume. */
  tail: { energy: number; virial: number };
}

/** A pair force with every pair of types worked out: entry `i * typeCount + j` is for types i and j. */
export interface PairTable {
  shape: 'pair';
  potential: string;
  truncation: Truncation;
  entries: PairEntry[];
}

type Description<Parameters> = PairOptions<Parameters> & Partial<Parameters> & { kind: string };

function parametersByPair<Parameters, Own>(
  potential: PairPotential<Parameters, Own>,
  description: Description<Parameters> & Own,
  types: readonly ParticleType[],
): WithCutoff<Parameters>[] {
  const listed = new Map<number, Partial<WithCutoff<Parameters>>>();
  description.pairs?.forEach((pair, index) => {
    const [first, second] = pair.types.map((name, side) =>
      within(['pairs', index, 'types', side], () => typeIndex(types, name)),
    );
    for (const key of [first * types.length + second, second * types.length + first]) {
      listed.set(key, pair as Partial<WithCutoff<Parameters>>);
    }
  });
  const defaults = description as Partial<WithCutoff<Parameters>>;
  const complete = (
    first: number,
    second: number,
    fallback: Partial<WithCutoff<Parameters>>,
  ): WithCutoff<Parameters> => {
    const names = [...potential.parameterNames, 'cutoff' as const];
    const values = names.map((name) => {
      const value = listed.get(first * types.length + second)?.[name] ?? fallback[name];
      if (value !== undefined) return [name, value];
      const pair = `${types[first].name}-${types[second].name}`;
      throw new InputError(
        `No ${name} is given for the pair ${pair}. Give one for all pairs, or list the pair under "pairs".`,
      );
    });
    return Object.fromEntries(values) as WithCutoff<Parameters>;
  };
  const like = types.map((_, type) => complete(type, type, defaults));
  return types.flatMap((_, first) =>
    types.map((_, second) => {
      if (first === second) return like[first];
      const mixed = potential.mix(like[Math.min(first, second)], like[Math.max(first, second)], description);
      const isListed = listed.has(first * types.length + second);
      return complete(first, second, isListed ? { ...mixed, cutoff: description.cutoff ?? mixed.cutoff } : mixed);
    }),
  );
}

export function resolvePairForce<Parameters, Own>(
  potential: PairPotential<Parameters, Own>,
  description: Description<Parameters> & Own,
  types: readonly ParticleType[],
  dimension: Dimension,
): PairTable {
  const { truncation = 'plain', switchStart, tail = false } = description;
  if ((truncation === 'switched') !== (switchStart !== undefined)) {
    throw new InputError('"truncation: switched" and "switchStart" go together. Give both or neither.');
  }
  if (tail && truncation !== 'plain') {
    throw new InputError(`Tail corrections belong to plain truncation, not ${truncation}. Drop one of the two.`, {
      path: ['tail'],
    });
  }
  const entries = parametersByPair(potential, description, types).map((parameters): PairEntry => {
    const { cutoff } = parameters;
    const coefficients = potential.coefficients(parameters);
    if (cutoff === 0 || coefficients.every((value) => value === 0)) {
      return { cutoff: 0, coefficients, truncationNumbers: [0, 0], tail: { energy: 0, virial: 0 } };
    }
    if (switchStart !== undefined && switchStart >= cutoff) {
      throw new InputError(`The switch starts at ${switchStart}, which must be below the cutoff ${cutoff}.`, {
        path: ['switchStart'],
      });
    }
    const energy = potential.energy(cutoff, parameters);
    const force = potential.force(cutoff, parameters);
    const startSquared = (switchStart ?? 0) ** 2;
    const truncationNumbers: Record<Truncation, [number, number]> = {
      plain: [0, 0],
      shifted: [energy, 0],
      'force-shifted': [energy + cutoff * force, force],
      switched: [startSquared, 1 / (cutoff ** 2 - startSquared)],
    };
    // By parts, the integral of -r u'(r) r^(d-1) beyond the cutoff is cutoff^d u(cutoff) + d times that of u r^(d-1).
    const surface = tail ? (dimension === 3 ? 4 : 2) * Math.PI : 0;
    const integral = potential.tailIntegral(cutoff, parameters, dimension);
    return {
      cutoff,
      coefficients,
      truncationNumbers: truncationNumbers[truncation],
      tail: { energy: surface * integral, virial: surface * (cutoff ** dimension * energy + dimension * integral) },
    };
  });
  return { shape: 'pair', potential: description.kind, truncation, entries };
}

/** The energy, and the trace of the virial, that lie beyond the cutoffs: half the sum over types of Ni Nj / V times the pair's. */
export function tailCorrection(table: PairTable, counts: readonly number[], volume: number): PairEntry['tail'] {
  const total = { energy: 0, virial: 0 };
  table.entries.forEach(({ tail }, index) => {
    const pairs = (counts[Math.floor(index / counts.length)] * counts[index % counts.length]) / (2 * volume);
    total.energy += pairs * tail.energy;
    total.virial += pairs * tail.virial;
  });
  return total;
}
