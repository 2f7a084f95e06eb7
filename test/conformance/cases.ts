// The features of the engine, a row each. A new force or method adds its row here, and so to the table in the docs.
import {
  berendsen,
  box,
  brownian,
  bussi,
  crystal,
  deform,
  externalForce,
  freeze,
  langevin,
  lennardJones,
  mtkBarostat,
  noseHoover,
  reflectingWall,
  shrinkWrap,
  velocityRescaling,
} from '@shadowbox/model';
import { cubic, tilted } from '../physics/nist-files.ts';
import { MIXING_RULES, TRUNCATIONS, makeCase } from '../reference/cases.ts';
import { MATERIALS } from './materials.ts';
import { shaken } from './systems.ts';

const plain = { truncation: 'plain', mixing: 'arithmetic', isUniform: true, tail: false };
const periodic = ['periodic', 'periodic', 'periodic'];

function random(recipe = {}, force = {}) {
  const { system, forces } = makeCase({
    ...{
      dimension: 3,
      shape: 'rectangular',
      size: 'ordinary',
      boundaries: periodic,
      offset: 3,
      placement: 'uniform',
      count: 100,
    },
    ...{ typeCount: 1, forces: [{ ...plain, ...force }], grid: 'auto', skin: 0.3, flow: 0, seed: 12 },
    ...recipe,
  });
  return { system, forces };
}

const pairForce = (cutoff) => [lennardJones({ epsilon: 1, sigma: 1, cutoff })];
const bath = { temperature: 0.5, damping: 0.1 };
const piston = { pressure: 2, damping: 0.2, temperature: 1 };
const smooth = [lennardJones({ epsilon: 1, sigma: 1, cutoff: 2, truncation: 'force-shifted' })];
const liquid = (options) => ({ system: shaken(options), forces: smooth });
const slab = { boundaries: ['periodic', 'periodic', 'open'] };

/**
 * `setups` are started on each backend. `extra` is what the reference does not read from a description: further options,
 * and the same for the reference as `field` or `stretch`. `refusedBy` names the backends that must refuse, and their words.
 */
export const CASES = [
  ...TRUNCATIONS.map((truncation) => ({
    feature: `Lennard-Jones, ${truncation} cutoff`,
    setups: () => [random({}, { truncation })],
  })),
  { feature: 'Tail corrections', setups: () => [random({ typeCount: 2 }, { tail: true, isUniform: false })] },
  {
    feature: 'Many types, mixing rules, cutoffs by pair',
    setups: () => MIXING_RULES.map((mixing) => random({ typeCount: 4 }, { mixing, isUniform: false })),
  },
  {
    feature: 'Several pair forces',
    setups: () => [random({ typeCount: 2, forces: [plain, { ...plain, truncation: 'switched', isUniform: false }] })],
  },
  {
    feature: 'Two dimensions',
    setups: () => ['rectangular', 'tilted'].map((shape) => random({ dimension: 2, shape })),
  },
  {
    feature: 'Tilted and general cells',
    setups: () => ['steeply tilted', 'general'].map((shape) => random({ shape })),
  },
  {
    feature: 'Cells smaller than the cutoff',
    setups: () => ['below the cutoff', 'thin on one axis'].map((size) => random({ size, shape: 'tilted' })),
  },
  { feature: 'Open axes', setups: () => [random({ boundaries: ['open', 'periodic', 'open'], flow: 6 })] },
  { feature: 'A cell 10,000 diameters long', setups: () => [random({ size: 'long', placement: 'clusters' })] },
  ...MATERIALS,
  {
    feature: 'Langevin',
    setups: () =>
      [3, 2].map((dimension) => ({ ...random({ dimension, typeCount: 2 }), method: langevin(bath), isNoisy: true })),
  },
  {
    feature: 'Nosé-Hoover chain',
    setups: () => [3, 2].map((dimension) => ({ ...random({ dimension, typeCount: 2 }), method: noseHoover(bath) })),
  },
  {
    feature: 'Brownian dynamics',
    setups: () => [{ ...liquid(), method: brownian({ temperature: 0.5, friction: 20 }), isNoisy: true }],
  },
  {
    feature: 'Velocity rescaling, Berendsen, Bussi',
    setups: () => [
      { ...liquid(), method: velocityRescaling({ temperature: 2, every: 4, fraction: 0.5 }) },
      { ...liquid(), method: berendsen(bath) },
      { ...liquid(), method: bussi(bath), isNoisy: true },
    ],
  },
  {
    feature: 'Constant pressure: isotropic, by axis, full cell',
    setups: () => [
      {
        system: shaken(),
        forces: [lennardJones({ epsilon: 1, sigma: 1, cutoff: 2.5, tail: true })],
        extra: { methods: [mtkBarostat(piston)] },
        steps: 8,
      },
      {
        ...random({ dimension: 2 }),
        forces: smooth,
        extra: { methods: [mtkBarostat({ ...piston, coupling: 'axes' })] },
      },
      { ...liquid(), method: noseHoover(bath), extra: { methods: [mtkBarostat({ ...piston, coupling: 'full' })] } },
    ],
  },
  {
    feature: 'Frozen axes and reflecting walls',
    setups: () => [
      {
        ...liquid(slab),
        extra: { methods: [freeze({ axes: ['x'] }), reflectingWall({ axis: 'z', lower: 0.35, upper: 4.3 })] },
      },
    ],
  },
  {
    feature: 'Shrink-wrapped faces',
    setups: () => [{ ...liquid(slab), extra: { methods: [shrinkWrap({})] } }],
  },
  {
    feature: 'External forces by formula',
    setups: () => [
      {
        ...random(),
        extra: {
          forces: [externalForce({ x: '-0.5 * xu', z: 'step * sin(yu)' })],
          field: ([x, y], step) => [-0.5 * x, 0, step * Math.sin(y)],
        },
      },
    ],
  },
  {
    feature: 'A deforming cell',
    setups() {
      const setup = random();
      const lx = `${setup.system.cell.vectors[0][0]} * (1 + step / 500)`;
      return [{ ...setup, extra: { methods: [deform({ lx })], stretch: (step) => 1 + step / 500 } }];
    },
  },
  {
    feature: 'A cell that follows a sum over particles',
    refusedBy: { WebGPU: 'the GPU cannot do a cell that follows a sum over particles, as in "deform"' },
    setups: () => [
      {
        system: { ...crystal({ lattice: 'sc', cells: 4, spacing: 1.25, temperature: 1 }), cell: box({ lengths: 5 }) },
        forces: pairForce(2.4),
        extra: { methods: [deform({ lx: '5 + step / sum(mass)' })], stretch: (step) => 1 + step / 64 / 5 },
      },
    ],
  },
  {
    feature: "NIST's configurations",
    peers: ['../shared/data'],
    setups: () => [...[1, 2, 3, 4].map(cubic), tilted()].map((system) => ({ system, forces: pairForce(3), steps: 5 })),
  },
];

/** LAMMPS's melt example: step, temperature, energy per atom and pressure as it prints them. */
export const MELT = {
  feature: "LAMMPS's melt",
  options: {
    system: {
      ...crystal({ lattice: 'fcc', cells: 10, spacing: 1.6795961913825073 }),
      velocities: { temperature: 3, seed: 87287, distribution: 'uniform', generator: 'park-miller-by-position' },
    },
    forces: pairForce(2.5),
    neighbors: { every: 20, check: false },
  },
  rows: [
    [0, 3, -6.7733681, -3.7033504],
    [50, 1.6842865, -4.8082494, 5.5666131],
  ],
};
