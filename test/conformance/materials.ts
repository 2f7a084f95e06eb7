// The forces of materials, a row each: its descriptions, and for each the energy that judges it.
import * as model from '@shadowbox/model';
import { length } from '../reference/geometry.ts';
import {
  dissipative,
  embedded,
  erfc,
  field,
  links,
  pairs,
  plainPairs,
  stillingerWeberOf,
  tersoffOf,
} from '../reference/materials.ts';
import { nearestArm } from '../reference/terms.ts';
import { molecular, shaken } from './systems.ts';

export const TIMESTEP = 0.003;

const { PI, cos, exp, log, sqrt } = Math;
const radians = (degrees) => (degrees * PI) / 180;
const lj = (r, sigma = 1) => 4 * ((sigma / r) ** 12 - (sigma / r) ** 6);
const slopeOf = (energy, r) =>
  (8 * (energy(r + 1e-3) - energy(r - 1e-3)) - energy(r + 2e-3) + energy(r - 2e-3)) / 12e-3;
const series = (coefficients, x) => coefficients.reduce((sum, term, power) => sum + term * x ** power, 0);

/** Each of `judged` is a description and its judge. */
const setupOf = (system, ...judged) => ({
  system,
  forces: judged.map(([force], index) => ({ name: force.kind === 'dpd' ? 'dpd' : `${force.kind} ${index}`, ...force })),
  judges: judged.map(([, judge]) => judge),
  steps: 3,
});
const row = (feature, makeSystem, ...judged) => ({ feature, setups: () => [setupOf(makeSystem(), ...judged)] });
const inCells = (feature, options, ...judged) => ({
  feature,
  setups: () =>
    [
      [2, 2, 1],
      [1, 1, 1],
    ].map((cells) => setupOf(shaken({ ...options, cells }), ...judged)),
});

const cutoff = 2;
const morse = (r) => 0.8 * (exp(-6 * (r - 1.1)) - 2 * exp(-3 * (r - 1.1)));
const morseNumbers = { depth: 0.8, alpha: 3, length: 1.1, cutoff };
const distances = Array.from({ length: 1401 }, (_, index) => 0.6 + index / 1000);

function solvophobic(r, attraction) {
  if (r < 2 ** (1 / 6)) return lj(r) + 1 - attraction;
  return (attraction / 2) * (cos((PI * (r * r - 2.25)) / (2.25 - 2 ** (1 / 3))) - 1);
}

function dampedCoulomb(alpha, weights) {
  const damped = (r) => erfc(alpha * r) / r;
  const [shift, slope] = [damped(cutoff), slopeOf(damped, cutoff)];
  const between = pairs(
    cutoff,
    (first, second, weight) => ({
      isWeighted: true,
      energy: (r) => first.charge * second.charge * (damped(r) - shift - slope * (r - cutoff) - (1 - weight) / r),
    }),
    weights,
  );
  const own = field(
    (_, { columns }, place) => -(columns.charge[place] ** 2) * ((shift - slope * cutoff) / 2 + alpha / sqrt(PI)),
  );
  return [
    model.dampedCoulomb({ alpha, cutoff, bondedWeights: weights }),
    (frame) => [...between(frame), ...own(frame)],
  ];
}

const fading = (r) => Math.max(0, 1.8 - r) ** 5;
const ALLOY = {
  embedding: (own, density) => (own === 'A' ? 0.02 : 0.03) * density ** 2 - density,
  density: (source, target, r) => (source === 'A' ? 1 : 1.4) * (target === 'A' ? 1 : 0.8) * fading(r),
  pair: (first, second, r) => (first === second ? 2 : 3) * exp(-r) * fading(r),
};

function alloyTables(names) {
  const table = (valueOf, step) => Array.from({ length: 4001 }, (_, index) => valueOf(index * step));
  const elements = names.map((name, index) => ({
    name,
    embedding: table((density) => ALLOY.embedding(name, density), 0.005),
    densities: names.map((target) => table((r) => ALLOY.density(name, target, r), 0.0005)),
    pairs: names.slice(0, index + 1).map((other) => table((r) => r * ALLOY.pair(name, other, r), 0.0005)),
  }));
  return { cutoff: 1.8, distanceStep: 0.0005, densityStep: 0.005, elements };
}

const FINNIS = { d: 1.7, A: 1.5, c: 1.4, c0: 9, c1: -5, c2: 0.7, beta: 0.3, B: 40, alpha: 1.2, b0: 1.05 };
const finnis = embedded(FINNIS.d, {
  embedding: (_, density) => -FINNIS.A * sqrt(density),
  density: (_, __, r) => (r - FINNIS.d) ** 2 + (FINNIS.beta * (r - FINNIS.d) ** 3) / FINNIS.d,
  pair: (_, __, r) =>
    Math.max(0, FINNIS.c - r) ** 2 * series([FINNIS.c0, FINNIS.c1, FINNIS.c2], r) +
    FINNIS.B * Math.max(0, FINNIS.b0 - r) ** 3 * exp(-FINNIS.alpha * r),
});

const countB = (...names) => names.filter((name) => name === 'B').length;
const withEntries = (entryOf) => ({
  entries: [...'AB'].flatMap((i) =>
    [...'AB'].flatMap((j) => [...'AB'].map((k) => ({ elements: [i, j, k], ...entryOf(i, j, k) }))),
  ),
});
/** The judge asks for entries millions of times. */
function tabled(entryOf) {
  const table = withEntries(entryOf).entries;
  return (i, j, k) => table[4 * (i === 'B') + 2 * (j === 'B') + (k === 'B')];
}
const weberEntry = (i, j, k) => ({
  ...{
    epsilon: 1 + 0.1 * countB(i, j, k),
    sigma: 0.85 + 0.03 * countB(i, j),
    a: 1.8,
    lambda: 5 + countB(i),
    gamma: 1.2 - 0.1 * countB(j),
  },
  ...{ cosTheta0: -1 / 3 + 0.1 * countB(i), A: 7.05, B: 0.6, p: 4 + countB(i, j) / 2, q: countB(i, j) / 4 },
});
const tersoffEntry = (i, j, k) => ({
  ...{
    m: i === 'A' ? 3 : 1,
    gamma: 1,
    lambda3: 1.3 + 0.2 * countB(k),
    c: 4.8,
    d: 2 + 0.1 * countB(j),
    cosTheta0: -0.2 * countB(i),
    n: i === 'A' ? 2.5 : 0.8,
  },
  ...{ beta: 0.3, lambda2: 2.6, B: 40 + 5 * countB(i, j), R: 1.25 + 0.05 * countB(k), D: 0.15, lambda1: 6, A: 900 },
});

const harmonicBonds = [
  model.harmonicBond({ stiffness: 30, types: { a: { length: 1 }, b: { length: 0.9, stiffness: 50 } } }),
  links('bonds', { a: (r) => 15 * (r - 1) ** 2, b: (r) => 25 * (r - 0.9) ** 2 }),
];
const onlyA = (kind, energy) => links(kind, { a: energy });
const forAll = (kind, energy) => links(kind, { a: energy, b: energy });
const weights = [0, 0.3, 0.5];
const dpd = { repulsion: 25, friction: 4.5, temperature: 1, cutoff: 1.5 };
const wall93 = (r) => (r < 2 ? 0.7 * ((2 / 15) * (r ** -9 - 2 ** -9) - r ** -3 + 2 ** -3) : 0);
const slab = () => shaken({ boundaries: ['periodic', 'periodic', 'open'] });

export const MATERIALS = [
  row(
    'WCA and its solvophobic form',
    shaken,
    [model.wca({ epsilon: 2, sigma: 1.05 }), plainPairs(1.05 * 2 ** (1 / 6), (r) => 2 * (lj(r, 1.05) + 1))],
    [model.wca({ epsilon: 1, sigma: 1, attraction: 0.6 }), plainPairs(1.5, (r) => solvophobic(r, 0.6))],
  ),
  row(
    'Inverse power, Mie, Morse, Buckingham',
    shaken,
    [
      model.inversePower({ epsilon: 1.5, sigma: 1.05, exponent: 9.5, cutoff }),
      plainPairs(cutoff, (r) => 1.5 * (1.05 / r) ** 9.5),
    ],
    [model.mie({ epsilon: 1, sigma: 1, n: 9, m: 6, cutoff }), plainPairs(cutoff, (r) => 6.75 * (r ** -9 - r ** -6))],
    [model.morse({ ...morseNumbers, truncation: 'shifted' }), plainPairs(cutoff, (r) => morse(r) - morse(cutoff))],
    [
      model.buckingham({ a: 900, rho: 0.17, c: 2, cutoff }),
      plainPairs(cutoff, (r) => 900 * exp(-r / 0.17) - 2 / r ** 6),
    ],
  ),
  row(
    'Yukawa, soft cosine, Gaussian',
    shaken,
    [model.yukawa({ amplitude: 5, kappa: 1.8, cutoff }), plainPairs(cutoff, (r) => (5 * exp(-1.8 * r)) / r)],
    [model.softCosine({ amplitude: 4, cutoff: 1.4 }), plainPairs(1.4, (r) => 4 * (1 + cos((PI * r) / 1.4)))],
    [model.gaussian({ amplitude: 3, sigma: 0.7, cutoff }), plainPairs(cutoff, (r) => 3 * exp((-r * r) / 0.98))],
  ),
  inCells('Size-polydisperse Lennard-Jones', {}, [
    model.polydisperseLennardJones({ epsilon: 1, cutoff: 1.8, largestDiameter: 1.1 }),
    pairs(cutoff, ({ diameter: a }, { diameter: b }) => ({ cutoff: 0.9 * (a + b), energy: (r) => lj(r, (a + b) / 2) })),
  ]),
  row(
    'Coulomb: cut, Debye-Hückel, damped shifted-force',
    shaken,
    [
      model.coulomb({ cutoff, dielectric: 2 }),
      pairs(cutoff, (a, b) => ({ energy: (r) => (a.charge * b.charge) / 2 / r })),
    ],
    [
      model.debyeHuckel({ cutoff, kappa: 0.7 }),
      pairs(cutoff, (a, b) => ({ energy: (r) => (a.charge * b.charge * exp(-0.7 * r)) / r })),
    ],
    dampedCoulomb(0.6),
  ),
  row('Pair tables', shaken, [
    model.tabulatedPair({
      potential: { distances, energies: distances.map(morse), forces: distances.map((r) => -slopeOf(morse, r)) },
    }),
    plainPairs(cutoff, morse),
  ]),
  row(
    "A user's pair formula, split by type pair, with a changing scale",
    shaken,
    [
      model.customPair({
        energy: 'a*exp(-r/b) - c/r^6',
        parameters: { b: 0.2, c: 1 },
        cutoff,
        onlyListed: true,
        scale: '1 + step / 4',
        pairs: [
          { types: ['A', 'A'], parameters: { a: 300 } },
          { types: ['A', 'B'], parameters: { a: 200, c: 2 }, cutoff: 1.7 },
        ],
      }),
      pairs(
        cutoff,
        (a, b, _, { step }) =>
          [
            { energy: (r) => (1 + step / 4) * (300 * exp(-r / 0.2) - r ** -6) },
            { energy: (r) => (1 + step / 4) * (200 * exp(-r / 0.2) - 2 * r ** -6), cutoff: 1.7 },
          ][countB(a.type, b.type)],
      ),
    ],
    [
      model.lennardJones({
        onlyListed: true,
        scale: '2 - step / 4',
        pairs: [{ types: ['B', 'B'], epsilon: 1, sigma: 1, cutoff }],
      }),
      pairs(cutoff, (a, b, _, { step }) =>
        countB(a.type, b.type) === 2 ? { energy: (r) => (2 - step / 4) * lj(r) } : undefined,
      ),
    ],
  ),
  {
    feature: 'DPD and its thermostat',
    setups: () => [{ ...setupOf(shaken(), [model.dpd(dpd), dissipative(dpd, TIMESTEP)]), isNoisy: true }],
  },
  {
    feature: 'Embedded atoms: one element, and alloys',
    setups: () =>
      [
        [['A'], [2, 2, 2]],
        [
          ['A', 'B'],
          [1, 2, 2],
        ],
      ].map(([names, cells]) =>
        setupOf(shaken({ names, cells }), [
          model.embeddedAtom({ potential: alloyTables(names) }),
          embedded(1.8, ALLOY),
        ]),
      ),
  },
  inCells('Finnis-Sinclair', {}, [model.finnisSinclair({ potential: FINNIS }), finnis]),
  inCells('Stillinger-Weber, several elements', { nearest: 1.25 }, [
    model.stillingerWeber({ potential: withEntries(weberEntry) }),
    stillingerWeberOf(1.64, tabled(weberEntry)),
  ]),
  inCells('Tersoff, several elements', { nearest: 1.25 }, [
    model.tersoff({ potential: withEntries(tersoffEntry) }),
    tersoffOf(1.45, tabled(tersoffEntry)),
  ]),
  row(
    "Bonds: harmonic, FENE, polynomial, a user's formula",
    molecular,
    harmonicBonds,
    [
      model.feneBond({ stiffness: 30, longest: 1.5, epsilon: 1, sigma: 0.9 }),
      forAll('bonds', (r) => -33.75 * log(1 - (r / 1.5) ** 2) + (r < 0.9 * 2 ** (1 / 6) ? lj(r, 0.9) + 1 : 0)),
    ],
    [
      model.polynomialBond({ types: { a: { length: 1, coefficients: [1, 2, 30, -40, 50] } } }),
      onlyA('bonds', (r) => series([1, 2, 30, -40, 50], r - 1)),
    ],
    [
      model.customBond({
        energy: 'k * (1 - exp(-2 * (r - 1)))^2',
        longest: 2,
        parameters: { k: 5 },
        types: { a: {}, b: { parameters: { k: 8 } } },
      }),
      links('bonds', { a: (r) => 5 * (1 - exp(2 - 2 * r)) ** 2, b: (r) => 8 * (1 - exp(2 - 2 * r)) ** 2 }),
    ],
  ),
  row(
    'Angles: harmonic, cosine, polynomial, Urey-Bradley',
    molecular,
    [model.harmonicAngle({ stiffness: 20, angle: 109 }), forAll('angles', (angle) => 10 * (angle - radians(109)) ** 2)],
    [
      model.cosineAngle({ stiffness: 3, types: { a: {}, b: { angle: 120 } } }),
      links('angles', { a: (angle) => 3 * (1 + cos(angle)), b: (angle) => 3 * (1 - cos(angle - radians(120))) }),
    ],
    [
      model.cosineSquaredAngle({ stiffness: 8, angle: 100 }),
      forAll('angles', (angle) => 4 * (cos(angle) - cos(radians(100))) ** 2),
    ],
    [
      model.polynomialAngle({ angle: 90, coefficients: [0, 1, 4, -2, 3] }),
      forAll('angles', (angle) => series([0, 1, 4, -2, 3], angle - PI / 2)),
    ],
    [
      model.ureyBradleyAngle({ stiffness: 6, angle: 95, bondStiffness: 10, length: 1.5 }),
      forAll('angles', (angle, r) => 3 * (angle - radians(95)) ** 2 + 5 * (r - 1.5) ** 2),
    ],
  ),
  row(
    'Torsions: cosine polynomial, OPLS, periodic; impropers',
    molecular,
    [
      model.cosineTorsion({ coefficients: [1, -2, 0.5, 3, -1, 0.4] }),
      forAll('torsions', (phi) => series([1, -2, 0.5, 3, -1, 0.4], cos(phi))),
    ],
    [
      model.oplsTorsion({ coefficients: [1.4, -0.3, 3, 0.5] }),
      forAll(
        'torsions',
        (phi) =>
          (1.4 * (1 + cos(phi)) - 0.3 * (1 - cos(2 * phi)) + 3 * (1 + cos(3 * phi)) + 0.5 * (1 - cos(4 * phi))) / 2,
      ),
    ],
    [
      model.periodicTorsion({
        terms: [
          { amplitude: 2, multiplicity: 1, phase: 40 },
          { amplitude: 1, multiplicity: 3 },
        ],
      }),
      forAll('torsions', (phi) => 2 * (1 + cos(phi - radians(40))) + 1 + cos(3 * phi)),
    ],
    [
      model.harmonicImproper({ types: { a: { stiffness: 4, angle: 35 } } }),
      onlyA('impropers', (chi) => 2 * (chi - radians(35)) ** 2),
    ],
  ),
  {
    feature: '1-2, 1-3 and 1-4 weights',
    setups: () => [
      setupOf(molecular(), harmonicBonds, [
        model.wca({ epsilon: 1, sigma: 0.9, bondedWeights: [0, 1, 1] }),
        plainPairs(0.9 * 2 ** (1 / 6), (r) => lj(r, 0.9) + 1, [0, 1, 1]),
      ]),
      setupOf(
        molecular(),
        [
          model.lennardJones({ epsilon: 1, sigma: 0.9, cutoff, bondedWeights: weights }),
          plainPairs(cutoff, (r) => lj(r, 0.9), weights),
        ],
        [model.morse({ ...morseNumbers, bondedWeights: [1, 0, 0.8] }), plainPairs(cutoff, morse, [1, 0, 0.8])],
      ),
      setupOf(molecular({ cells: [2, 2, 2] }), dampedCoulomb(0.6, weights)),
    ],
  },
  row(
    "Tethers, walls, a moving indenter, a user's field",
    slab,
    [
      model.tether({ stiffness: 3, site: ['0.1 * id', null, 2] }),
      field(([x, , z], { columns }, place) => 1.5 * ((x - 0.1 * columns.id[place]) ** 2 + (z - 2) ** 2)),
    ],
    [
      model.wall({ axis: 'z', lower: -0.6, upper: 5.2, epsilon: 0.7, cutoff: 2 }),
      field(([, , z]) => wall93(z + 0.6) + wall93(5.2 - z)),
    ],
    [
      model.indenter({ stiffness: 20, center: [-0.8, '1 + step / 10', 2], radius: 1.3 }),
      field((point, { cell, step }) => {
        const { vector } = nearestArm({ cell, columns: { position: [-0.8, 1 + step / 10, 2, ...point] } }, 0, 1);
        return (20 / 3) * Math.max(0, 1.3 - length(vector)) ** 3;
      }),
    ],
    [
      model.customField({ energy: 'a * charge * sin(yu) * z', parameters: { a: 2 } }),
      field(([, y, z], { columns }, place) => 2 * columns.charge[place] * Math.sin(y) * z),
    ],
  ),
];
