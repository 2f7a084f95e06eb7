// Computes, and fixes' energies: the numbers that c_ID and f_ID stand for.
import { InputError, UNITS } from '@shadowbox/model';
import { unsupported } from '../script/arguments.ts';
import { named } from '../system/named.ts';
import type { State } from '../system/state.ts';
import { add, members, sumOver, symbol, times } from '../variables/algebra.ts';

export interface Compute {
  scalar(): Promise<number>;
  /** xx, yy, zz, xy, xz, yz. */
  vector?(): Promise<readonly number[]>;
  /** Which of the two the thermo table divides by the number of atoms. */
  extensive?: 'scalar' | 'vector';
  group?: string;
}

export const TENSOR = ['xx', 'yy', 'zz', 'xy', 'xz', 'yz'];

export class Temperature implements Compute {
  readonly extensive = 'vector';
  readonly group: string;
  /** Default: the dimension. */
  removed: number | undefined;
  /** Whether atoms that are lost in a run leave the count before the next run. */
  isDynamic = false;
  readonly #state: State;
  #countAtStart = 0;

  constructor(state: State, group: string) {
    this.#state = state;
    this.group = group;
  }

  async startRun(): Promise<void> {
    this.#countAtStart = await this.#count();
  }

  async degreesOfFreedom(): Promise<number> {
    const { dimension, host } = this.#state;
    const count = host.isRunning && !this.isDynamic ? this.#countAtStart : await this.#count();
    return dimension * count - (this.removed ?? dimension);
  }

  async vector(): Promise<readonly number[]> {
    if (this.#isInSample) return (await this.#state.host.sample()).kineticTensor;
    return Promise.all(TENSOR.map((pair) => this.#sum([pair])));
  }

  async kineticEnergy(): Promise<number> {
    return this.#isInSample
      ? (await this.#state.host.sample()).kineticEnergy
      : (await this.#sum(TENSOR.slice(0, 3))) / 2;
  }

  /** The kinetic energy that the temperature stands for: none, without a degree of freedom. */
  async thermalEnergy(): Promise<number> {
    return (await this.degreesOfFreedom()) > 0 ? this.kineticEnergy() : 0;
  }

  async scalar(): Promise<number> {
    const freedom = await this.degreesOfFreedom();
    return freedom > 0 ? (2 * (await this.kineticEnergy())) / (freedom * UNITS[this.#state.units].boltzmann) : 0;
  }

  /** Between runs a sample would compute forces, which the script may not have given yet. */
  get #isInSample(): boolean {
    return this.group === 'all' && this.#state.host.isRunning;
  }

  async #count(): Promise<number> {
    const { host } = this.#state;
    return this.group === 'all' ? (await host.simulation()).count : host.evaluate(sumOver(members(this.group), 1));
  }

  async #sum(pairs: string[]): Promise<number> {
    const products = pairs.map(([first, second]) => times(symbol(`v${first}`), symbol(`v${second}`)));
    const { host, units } = this.#state;
    return (
      (await host.evaluate(sumOver(members(this.group), times(symbol('mass'), add(...products))))) *
      UNITS[units].kineticToEnergy
    );
  }
}

export function temperatureNamed(state: State, name: string): Temperature {
  const compute = named('compute', state.computes, name);
  if (!(compute instanceof Temperature))
    throw new InputError(`The compute "${name}" is not a temperature. Name one of the style temp.`);
  return compute;
}

export class Pressure implements Compute {
  /** The compute that gives the kinetic part, if there is one. */
  temperature: string | undefined;
  readonly #state: State;
  readonly #hasVirial: boolean;

  constructor(state: State, temperature: string | undefined, hasVirial: boolean) {
    this.#state = state;
    this.temperature = temperature;
    this.#hasVirial = hasVirial;
  }

  async scalar(): Promise<number> {
    const { dimension } = this.#state;
    const kinetic = 2 * ((await this.#motion()?.thermalEnergy()) ?? 0);
    return (
      ((await this.#virial()).slice(0, dimension).reduce((sum, term) => sum + term, kinetic) / dimension) *
      this.#perEnergy
    );
  }

  async vector(): Promise<readonly number[]> {
    const kinetic = await this.#motion()?.vector();
    return (await this.#virial()).map((term, index) => (term + (kinetic?.[index] ?? 0)) * this.#perEnergy);
  }

  get #perEnergy(): number {
    return UNITS[this.#state.units].energyDensityToPressure / this.#state.volume;
  }

  #motion(): Temperature | undefined {
    return this.temperature === undefined ? undefined : temperatureNamed(this.#state, this.temperature);
  }

  async #virial(): Promise<readonly number[]> {
    return this.#hasVirial ? (await this.#state.host.sample()).virial : TENSOR.map(() => 0);
  }
}

export function potentialEnergy(state: State, hasPairs = true): Compute {
  return { extensive: 'scalar', scalar: async () => (hasPairs ? (await state.host.sample()).potentialEnergy : 0) };
}

export function standardComputes(state: State): Map<string, Compute> {
  return new Map([
    ['thermo_temp', new Temperature(state, 'all')],
    ['thermo_press', new Pressure(state, 'thermo_temp', true)],
    ['thermo_pe', potentialEnergy(state)],
  ]);
}

/** The energy that the thermostats which keep a tally have taken out, or just the one named. */
export async function thermostatEnergy(state: State, only?: string): Promise<number> {
  const thermostats = [...state.fixes].filter(([, fix]) => fix.tallies !== undefined);
  const wanted = thermostats.filter(([name, fix]) => fix.tallies && (only ?? name) === name);
  if (!wanted.some(([, fix]) => fix.applied)) return 0;
  if (wanted.length < thermostats.length)
    throw unsupported(
      'The energy of one thermostat among several',
      'Use ecouple for their sum, with "tally yes" on each fix langevin.',
    );
  const { conservedEnergy, totalEnergy } = await state.host.sample();
  return conservedEnergy - totalEnergy;
}

/** What `c_ID` or `f_ID` names, once it is known to have this index. */
export function findReference(name: string, index: number | undefined, state: State): Compute {
  const id = name.slice(2);
  if (name.startsWith('f_') && named('fix', state.fixes, id).tallies === undefined)
    throw new InputError(`The fix "${id}" has no value to show.`);
  const compute: Compute = name.startsWith('c_')
    ? named('compute', state.computes, id)
    : { extensive: 'scalar', scalar: () => thermostatEnergy(state, id) };
  if (index === undefined) return compute;
  if (!compute.vector) throw new InputError(`"${name}" gives one number here, and no vector.`);
  if (!(index >= 1 && index <= TENSOR.length))
    throw new InputError(`Expected an index of ${name} from 1 to ${TENSOR.length}, found ${index}.`);
  return compute;
}

export async function referenceValue(compute: Compute, index: number | undefined): Promise<number> {
  return index === undefined ? compute.scalar() : (await compute.vector!())[index - 1];
}
