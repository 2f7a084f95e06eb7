import * as z from 'zod';
import { nonNegative } from '../schema.ts';
import { pairSchema, type ForceKind } from './kind.ts';
import { resolvePairForce, type PairOptions, type PairPotential } from './pair.ts';

export interface LennardJonesParameters {
  epsilon: number;
  sigma: number;
}

/** `arithmetic` is Lorentz-Berthelot, and `sixth-power` is Waldman-Hagler. Cutoffs mix like sigma. */
export type MixingRule = 'arithmetic' | 'geometric' | 'sixth-power';

/** u = 4 epsilon ((sigma/r)¹² - (sigma/r)⁶). `epsilon` and `sigma` stand for the like pairs that `pairs` does not list. */
export interface LennardJones extends PairOptions<LennardJonesParameters>, Partial<LennardJonesParameters> {
  kind: 'lennard-jones';
  /** Default: arithmetic. */
  mixing?: MixingRule;
}

const MEAN_LENGTH: Record<MixingRule, (a: number, b: number) => number> = {
  arithmetic: (a, b) => (a + b) / 2,
  geometric: (a, b) => Math.sqrt(a * b),
  'sixth-power': (a, b) => ((a ** 6 + b ** 6) / 2) ** (1 / 6),
};

export const lennardJonesPotential: PairPotential<LennardJonesParameters, { mixing?: MixingRule }> = {
  parameterNames: ['epsilon', 'sigma'],
  mix(first, second, { mixing = 'arithmetic' }) {
    const sigma = MEAN_LENGTH[mixing](first.sigma, second.sigma);
    const weight = mixing === 'sixth-power' && sigma > 0 ? (first.sigma * second.sigma) ** 3 / sigma ** 6 : 1;
    const epsilon = Math.sqrt(first.epsilon * second.epsilon) * weight;
    return { epsilon, sigma, cutoff: MEAN_LENGTH[mixing](first.cutoff, second.cutoff) };
  },
  coefficients({ epsilon, sigma }) {
    if (epsilon === 0 || sigma === 0) return [0, 0, 0];
    // A power of two is exact in f32; a rounded σ² would have its error raised to the seventh power.
    const scale = 2 ** Math.round(Math.log2(sigma ** 2));
    const ratio = (sigma ** 2 / scale) ** 3;
    return [scale, (48 * epsilon * ratio ** 2) / scale, (24 * epsilon * ratio) / scale];
  },
  energy: (distance, { epsilon, sigma }) => 4 * epsilon * ((sigma / distance) ** 12 - (sigma / distance) ** 6),
  force: (distance, { epsilon, sigma }) =>
    (24 * epsilon * (2 * (sigma / distance) ** 12 - (sigma / distance) ** 6)) / distance,
  tailIntegral: (cutoff, { epsilon, sigma }, dimension) =>
    4 *
    epsilon *
    cutoff ** dimension *
    ((sigma / cutoff) ** 12 / (12 - dimension) - (sigma / cutoff) ** 6 / (6 - dimension)),
};

export const lennardJonesKind: ForceKind<LennardJones> = {
  schema: pairSchema(
    'lennard-jones',
    {
      epsilon: nonNegative.optional().describe('The depth of the well'),
      sigma: nonNegative.optional().describe('Where the energy is zero'),
    },
    {
      mixing: z
        .enum(['arithmetic', 'geometric', 'sixth-power'])
        .optional()
        .describe('For unlike pairs that are not listed'),
    },
  ),
  resolve: (description, { types, dimension }) =>
    resolvePairForce(lennardJonesPotential, description, types, dimension),
};

export function lennardJones(options: Omit<LennardJones, 'kind'>): LennardJones {
  return { kind: 'lennard-jones', ...options };
}
