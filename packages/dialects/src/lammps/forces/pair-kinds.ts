// The pair styles whose coefficients are numbers: what each takes, how it mixes, and which force it is.
import {
  buckingham,
  customPair,
  UNITS,
  derivative,
  dpd,
  substitute,
  type Expression,
  type UnitsName,
  gaussian,
  lennardJones,
  mie,
  mixLennardJones,
  morse,
  ramp,
  softCosine,
  yukawa,
  type Force,
  type MixingRule,
  type PairOptions,
} from '@shadowbox/model';

export interface ListedPair {
  types: [string, string];
  values: number[];
  cutoff: number;
}

/** The part of a style that is not Coulomb's. */
export interface ShortRange {
  /** The numbers of `pair_coeff`, and those of `pair_style` before the cutoff, for `readNumbers`. */
  parameters: string;
  settings?: string;
  hasSeed?: boolean;
  /** What `fix adapt` calls the first parameter, if the energy is proportional to it. */
  strength?: string;
  /** Whether `pair_modify shift` and `tail` apply. */
  shifts?: boolean;
  hasTail?: boolean;
  /** The rule for its parameters, where `pair_modify mix` sets only that of the cutoffs. */
  mixing?: MixingRule;
  mix?(first: number[], second: number[], rule: MixingRule): number[];
  force(pairs: ListedPair[], options: Omit<PairOptions<unknown>, 'pairs'>, settings: number[], units: UnitsName): Force;
}

export interface PairKind {
  short?: ShortRange;
  coulomb?: 'cut' | 'debye' | 'dsf';
}

export function mixLengths(first: number, second: number, rule: MixingRule): number {
  return mixLennardJones({ epsilon: 1, sigma: first, cutoff: 1 }, { epsilon: 1, sigma: second, cutoff: 1 }, rule).sigma;
}

/** An energy, a length, and further numbers that mix like lengths. */
function mixWell(first: number[], second: number[], rule: MixingRule): number[] {
  const [one, other] = [first, second].map(([epsilon, sigma]) => ({ epsilon, sigma, cutoff: 1 }));
  const lengths = first.slice(1).map((value, index) => mixLengths(value, second[index + 1], rule));
  return [mixLennardJones(one, other, rule).epsilon, ...lengths];
}

const mixStrength = ([first]: number[], [second]: number[]): number[] => [Math.sqrt(first * second)];

function listed<Numbers>(
  pairs: ListedPair[],
  numbersOf: (values: number[]) => Numbers,
): (Omit<ListedPair, 'values'> & Numbers)[] {
  return pairs.map(({ types, values, cutoff }) => ({ types, cutoff, ...numbersOf(values) }));
}

/** A style that is a formula of `r` and its parameters. */
function formula(parameters: string, energy: string | Expression, rest: Partial<ShortRange> = {}): ShortRange {
  const names = parameters.match(/\w+/g)!;
  const named = (values: number[]): { parameters: Record<string, number> } => ({
    parameters: Object.fromEntries(names.map((name, index) => [name, values[index]])),
  });
  return {
    ...{ parameters, shifts: true, hasTail: true },
    force: (pairs, options) => customPair({ ...options, energy, pairs: listed(pairs, named) }),
    ...rest,
  };
}

/** A formula plus the polynomial, from an inner distance on, that takes it and two derivatives to 0 at the cutoff. */
function faded(parameters: string, energy: string, rest: Partial<ShortRange>): ShortRange {
  const energyFor = (inner: number, units: UnitsName): Expression => {
    const u = substitute(energy, { coulomb: UNITS[units].coulomb });
    const slope = derivative(u, ['r']);
    const [u0, u1, u2] = [u, slope, derivative(slope, ['r'])].map((each) =>
      substitute(each, { r: { symbol: 'cutoff' } }),
    );
    const [t, d] = ['cutoff - inner', 'max(0, r - inner)'].map((each) => substitute(each, { inner }));
    const sum =
      'u - u0 + t * u1 / 2 - t^2 * u2 / 12 + (t * u2 / 3 - u1) * d^3 / t^2 + (2 * u1 - t * u2) * d^4 / (4 * t^3)';
    return substitute(sum, { u, u0, u1, u2, t, d });
  };
  return {
    ...{ parameters, settings: 'inner!', ...rest },
    force: (pairs, options, settings, units) =>
      formula(parameters, energyFor(settings[0], units)).force(pairs, options, settings, units),
  };
}

/** The universal screening function of Ziegler, Biersack and Littmark, as weights and rates. */
const SCREENING = [
  [0.18175, 3.1998],
  [0.50986, 0.94229],
  [0.28022, 0.4029],
  [0.02817, 0.20162],
].map(([weight, rate]) => `${weight} * exp(-${rate} * r * (Zi^0.23 + Zj^0.23) / 0.4685)`);

const WELL = { strength: 'epsilon', mix: mixWell };

const lj: ShortRange = {
  ...{ parameters: 'epsilon+ sigma+', shifts: true, hasTail: true, ...WELL },
  force: (pairs, options) =>
    lennardJones({ ...options, pairs: listed(pairs, ([epsilon, sigma]) => ({ epsilon, sigma })) }),
};

const buck: ShortRange = {
  ...{ parameters: 'A rho! C', shifts: true, hasTail: true },
  force: (pairs, options) => buckingham({ ...options, pairs: listed(pairs, ([a, rho, c]) => ({ a, rho, c })) }),
};

const born = formula('A rho! sigma C D', 'A * exp((sigma - r) / rho) - C / r^6 + D / r^8');
const class2 = formula('epsilon+ sigma+', 'epsilon * (2 * (sigma / r)^9 - 3 * (sigma / r)^6)', {
  ...WELL,
  mixing: 'sixth-power',
});
const nm = formula('E0 r0! n! m!', 'E0 / (n - m) * (m * (r0 / r)^n - n * (r0 / r)^m)', { strength: 'E0' });
const expanded = formula(
  'epsilon+ sigma+ delta',
  '4 * epsilon * ((sigma / (r - delta))^12 - (sigma / (r - delta))^6)',
  WELL,
);

const SHORT_RANGES: Record<string, ShortRange> = {
  'lj/cut': lj,
  'lj/smooth/linear': {
    ...{ ...lj, shifts: false, hasTail: false },
    force: (pairs, options, ...rest) => lj.force(pairs, { ...options, truncation: 'force-shifted' }, ...rest),
  },
  'lj/expand': {
    ...expanded,
    mix: (first, second, rule) => mixWell(first, second, rule).with(2, (first[2] + second[2]) / 2),
    // The cutoff counts from delta too.
    force: (pairs, options, ...rest) =>
      expanded.force(
        pairs.map((pair) => ({ ...pair, cutoff: pair.cutoff + pair.values[2] })),
        options,
        ...rest,
      ),
  },
  'lj96/cut': formula('epsilon+ sigma+', '4 * epsilon * ((sigma / r)^9 - (sigma / r)^6)', WELL),
  'lj/gromacs': faded('epsilon+ sigma+', '4 * epsilon * ((sigma / r)^12 - (sigma / r)^6)', WELL),
  zbl: faded('Zi+ Zj+', `coulomb * Zi * Zj / r * (${SCREENING.join(' + ')})`, {
    mix: ([first], [second]) => [first, second],
  }),
  'lj/class2': class2,
  'nm/cut': nm,
  'mie/cut': {
    ...{ parameters: 'epsilon+ sigma! gammaR! gammaA!', shifts: true, hasTail: true, ...WELL },
    force: (pairs, options) =>
      mie({ ...options, pairs: listed(pairs, ([epsilon, sigma, n, m]) => ({ epsilon, sigma, n, m })) }),
  },
  buck,
  born,
  morse: {
    ...{ parameters: 'D0 alpha+ r0+', strength: 'D0', shifts: true },
    force: (pairs, options) =>
      morse({ ...options, pairs: listed(pairs, ([depth, alpha, length]) => ({ depth, alpha, length })) }),
  },
  yukawa: {
    ...{ parameters: 'A', settings: 'kappa+', strength: 'a', shifts: true, mix: mixStrength },
    force: (pairs, options, [kappa]) =>
      yukawa({ ...options, kappa, pairs: listed(pairs, ([amplitude]) => ({ amplitude })) }),
  },
  soft: {
    ...{ parameters: 'A', strength: 'a', mix: mixStrength },
    force: (pairs, options) => softCosine({ ...options, pairs: listed(pairs, ([amplitude]) => ({ amplitude })) }),
  },
  gauss: {
    ...{ parameters: 'A B+', strength: 'a', shifts: true },
    // The widths mix as lengths, and the pair attracts only if both like pairs do.
    mix(first, second, rule) {
      const [one, other] = [first, second].map(([a, b]) => [Math.abs(a), Math.sqrt(0.5 / b)]);
      const [depth, width] = mixWell(one, other, rule);
      return [first[0] < 0 || second[0] < 0 ? -depth : depth, 0.5 / width ** 2];
    },
    force: (pairs, options) =>
      gaussian({ ...options, pairs: listed(pairs, ([a, b]) => ({ amplitude: -a, sigma: Math.sqrt(0.5 / b) })) }),
  },
  'gauss/cut': formula('H rmh sigma!', 'H / (sigma * sqrt(2 * pi)) * exp(-((r - rmh) / sigma)^2 / 2)', {
    hasTail: false,
  }),
  dpd: {
    ...{ parameters: 'A gamma+', settings: 'temperature+', hasSeed: true },
    force: (pairs, options, [temperature, seed]) =>
      dpd({
        ...options,
        temperature,
        seed,
        pairs: listed(pairs, ([repulsion, friction]) => ({ repulsion, friction })),
      }),
  },
  'dpd/tstat': {
    ...{ parameters: 'gamma+', settings: 'Tstart+ Tstop+', hasSeed: true },
    force: (pairs, options, [start, stop, seed]) =>
      dpd({
        ...{ ...options, seed, repulsion: 0, temperature: start === stop ? start : ramp(start, stop) },
        pairs: listed(pairs, ([friction]) => ({ friction })),
      }),
  },
};

export const PAIR_KINDS: Record<string, PairKind> = {
  ...Object.fromEntries(Object.entries(SHORT_RANGES).map(([name, short]) => [name, { short }])),
  ...Object.fromEntries(
    (['cut', 'debye', 'dsf'] as const).flatMap((coulomb) => [
      [`coul/${coulomb}`, { coulomb }],
      [`lj/cut/coul/${coulomb}`, { short: lj, coulomb }],
    ]),
  ),
  'lj/class2/coul/cut': { short: class2, coulomb: 'cut' },
  'nm/cut/coul/cut': { short: nm, coulomb: 'cut' },
  'buck/coul/cut': { short: buck, coulomb: 'cut' },
  'born/coul/dsf': { short: born, coulomb: 'dsf' },
};
