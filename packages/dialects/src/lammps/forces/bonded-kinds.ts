// The bonded styles: the numbers of each, and the engine's force for them. LAMMPS's K is half of a harmonic stiffness.
import { InputError, MOST_HARMONICS, type Force, type TopologyKind } from '@shadowbox/model';
import { unsupported, type Arguments } from '../script/arguments.ts';
import { readNumbers } from './coefficients.ts';

/** A force's description for one type, but for its name. */
export interface BondedEntry {
  kind: Force['kind'];
  /** Of a custom bond. */
  energy?: string;
  numbers: object;
}

type Reader = (words: Arguments) => BondedEntry;

function style(names: string, kind: Force['kind'], numbersOf: (values: number[]) => object, energy?: string): Reader {
  return (words) => ({ kind, energy, numbers: numbersOf(readNumbers(words, names)) });
}

/** A bond by formula needs a table with an end: the length at which it counts as broken. */
function formula(names: string, energy: string, longestOf: (values: number[]) => number): Reader {
  const parametersOf = (values: number[]): Record<string, number> =>
    Object.fromEntries(names.match(/\w+/g)!.map((name, index) => [name, values[index]]));
  return style(
    names,
    'custom-bond',
    (values) => ({ longest: longestOf(values), parameters: parametersOf(values) }),
    energy,
  );
}

const spring = (kind: Force['kind']): Reader => style('K theta0+', kind, ([k, angle]) => ({ stiffness: 2 * k, angle }));
const readMultiplicity = (words: Arguments): number => words.integer('the multiplicity', 0, MOST_HARMONICS);
const readTerm = (words: Arguments): object => ({
  amplitude: words.number('K'),
  multiplicity: readMultiplicity(words),
  phase: words.number('the phase'),
});

const bonds: Record<string, Reader> = {
  harmonic: style('K r0+', 'harmonic-bond', ([k, length]) => ({ stiffness: 2 * k, length })),
  fene: style('K+ R0! epsilon+ sigma+', 'fene-bond', ([stiffness, longest, epsilon, sigma]) => ({
    stiffness,
    longest,
    epsilon,
    sigma,
  })),
  class2: style('r0+ K2 K3 K4', 'polynomial-bond', ([length, ...k]) => ({ length, coefficients: [0, 0, ...k] })),
  // K (r² - r0²)², in powers of r - r0.
  gromos: style('K r0+', 'polynomial-bond', ([k, length]) => ({
    length,
    coefficients: [0, 0, 4 * k * length ** 2, 4 * k * length, k],
  })),
  'harmonic/shift': style('Umin r0+ rc', 'polynomial-bond', ([depth, length, zero]) => ({
    length,
    coefficients: [-depth, 0, depth / (length - zero) ** 2],
  })),
  'fene/expand': formula(
    'K+ R0! epsilon+ sigma+ delta',
    `-K * R0^2 / 2 * log(1 - ((r - delta) / R0)^2)
      + if(r - delta < 2^(1/6) * sigma, epsilon * (1 - 2 * (sigma / (r - delta))^6)^2, 0)`,
    ([, longest, , , delta]) => delta + 0.98 * longest,
  ),
  morse: formula('D alpha r0!', 'D * (1 - exp(-alpha * (r - r0)))^2', ([, , length]) => 3 * length),
};

const angles: Record<string, Reader> = {
  harmonic: spring('harmonic-angle'),
  cosine: style('K', 'cosine-angle', ([stiffness]) => ({ stiffness })),
  'cosine/squared': spring('cosine-squared-angle'),
  'cosine/delta': style('K theta0+', 'cosine-angle', ([stiffness, angle]) => ({ stiffness, angle })),
  quartic: style('theta0+ K2 K3 K4', 'polynomial-angle', ([angle, ...k]) => ({ angle, coefficients: [0, 0, ...k] })),
  charmm: style('K theta0+ K_ub r_ub+', 'urey-bradley-angle', ([k, angle, across, length]) => ({
    stiffness: 2 * k,
    angle,
    bondStiffness: 2 * across,
    length,
  })),
};

const torsions: Record<string, Reader> = {
  harmonic(words) {
    const [amplitude, sign] = [words.number('K'), words.integer('the sign', -1, 1)];
    if (sign === 0) throw new InputError('Expected the sign to be -1 or 1, found 0.');
    const terms = [{ amplitude, multiplicity: readMultiplicity(words), phase: sign > 0 ? 0 : 180 }];
    return { kind: 'periodic-torsion', numbers: { terms } };
  },
  opls: style('K1 K2 K3 K4', 'opls-torsion', (coefficients) => ({ coefficients })),
  'multi/harmonic': style('A1 A2 A3 A4 A5', 'cosine-torsion', (coefficients) => ({ coefficients })),
  nharmonic(words) {
    const length = words.integer('the number of terms', 1, MOST_HARMONICS + 1);
    return { kind: 'cosine-torsion', numbers: { coefficients: readNumbers(words, 'A '.repeat(length)) } };
  },
  fourier(words) {
    const length = words.integer('the number of terms', 1, words.left);
    return { kind: 'periodic-torsion', numbers: { terms: Array.from({ length }, () => readTerm(words)) } };
  },
  charmm(words) {
    const terms = [readTerm(words)];
    if (words.number('the weight') !== 0)
      throw unsupported('A weight on the 1-4 pair of a dihedral', 'Give 0, and the weight in special_bonds.');
    return { kind: 'periodic-torsion', numbers: { terms } };
  },
};

export const BONDED_KINDS: Record<TopologyKind, { readers: Record<string, Reader>; lacking: string }> = {
  bonds: {
    readers: bonds,
    lacking: 'bpm/* fene/nm gaussian harmonic/* lepton mesocnt mm3 nonlinear oxdna* oxrna* quartic special table',
  },
  angles: {
    readers: angles,
    lacking:
      'amoeba class2 class2/* cosine/* cross dipole fourier fourier/* gaussian lepton mesocnt mm3 sdk spica table',
  },
  torsions: {
    readers: torsions,
    lacking: 'charmmfsw class2 cosine/* helix lepton quadratic spherical table table/*',
  },
  impropers: {
    readers: { harmonic: spring('harmonic-improper') },
    lacking: 'amoeba class2 cossq cvff distance distharm fourier inversion/* ring sqdistharm umbrella',
  },
};
