import { InputError } from './errors.ts';

export type UnitsName = 'lj' | 'real' | 'metal';

/** A system of units. The constants have the digits that LAMMPS uses, so that the two agree to rounding. */
export interface Units {
  /** Energy per unit of temperature. */
  boltzmann: number;
  /** Energy per unit of mass × velocity². */
  kineticToEnergy: number;
  /** Pressure per unit of energy / volume. */
  energyDensityToPressure: number;
  /** Density per unit of mass / volume. */
  massDensityToDensity: number;
  /** Energy × length per charge², where charges count in protons. */
  coulomb: number;
  defaultTimestep: number;
  defaultSkin: number;
  labels: Record<'length' | 'time' | 'energy' | 'temperature' | 'pressure' | 'density', string>;
}

const GRAMS_PER_CUBIC_CENTIMETRE = 1 / 0.602214129;

export const UNITS: Record<UnitsName, Units> = {
  lj: {
    boltzmann: 1,
    kineticToEnergy: 1,
    energyDensityToPressure: 1,
    massDensityToDensity: 1,
    coulomb: 1,
    defaultTimestep: 0.005,
    defaultSkin: 0.3,
    labels: { length: 'σ', time: 'τ', energy: 'ε', temperature: 'ε/kB', pressure: 'ε/σ³', density: 'm/σ³' },
  },
  real: {
    boltzmann: 0.0019872067,
    kineticToEnergy: 48.88821291 * 48.88821291,
    energyDensityToPressure: 68568.415,
    massDensityToDensity: GRAMS_PER_CUBIC_CENTIMETRE,
    coulomb: 332.06371,
    defaultTimestep: 1,
    defaultSkin: 2,
    labels: { length: 'Å', time: 'fs', energy: 'kcal/mol', temperature: 'K', pressure: 'atm', density: 'g/cm³' },
  },
  metal: {
    boltzmann: 8.617343e-5,
    kineticToEnergy: 1.0364269e-4,
    energyDensityToPressure: 1.6021765e6,
    massDensityToDensity: GRAMS_PER_CUBIC_CENTIMETRE,
    coulomb: 14.399645,
    defaultTimestep: 0.001,
    defaultSkin: 2,
    labels: { length: 'Å', time: 'ps', energy: 'eV', temperature: 'K', pressure: 'bar', density: 'g/cm³' },
  },
};

const KILOCALORIES_PER_ELECTRONVOLT = 23.060549;

/** What turns a potential's energies into the simulation's. One that names no units is taken as it is. */
export function energyFactor(from: UnitsName | undefined, to: UnitsName): number {
  if (from === undefined || from === to) return 1;
  if (from === 'lj' || to === 'lj')
    throw new InputError(`This potential is in ${from} units and the system in ${to}. Give the system ${from} units.`);
  return KILOCALORIES_PER_ELECTRONVOLT ** (from === 'metal' ? 1 : -1);
}
