import { SimulationError } from '@shadowbox/model';

/** Returns a thermostat's target at a step, if it is one that the thermostat can work with. */
export function checkTemperature(name: string, temperature: number, step: number, zero: 'allowed' | 'refused'): number {
  if (Number.isFinite(temperature) && (temperature > 0 || (temperature === 0 && zero === 'allowed')))
    return temperature;
  throw new SimulationError(
    `Step ${step}: the temperature of "${name}" is ${temperature}. Keep its formula above zero.`,
    { step },
  );
}

/** The energy of a chain whose state is its links' positions η, their rates η', and kT: Σ g kT η + mass η'² / 2. */
export function chainEnergy(
  state: readonly number[],
  freedom: number,
  damping: number,
  firstMass = freedom,
  massEnergy = state.at(-1)!,
): number {
  const links = (state.length - 1) / 2;
  return state.slice(0, links).reduce((sum, position, link) => {
    const [potential, kinetic] = [state[2 * links] * position, (massEnergy * (damping * state[links + link]) ** 2) / 2];
    return sum + (link === 0 ? freedom * potential + firstMass * kinetic : potential + kinetic);
  }, 0);
}

/** The share of each link's rate that `drag` takes in a substep. */
export function chainLoss({ drag, damping, substeps }: ChainSettings, timestep: number): number {
  return (drag * timestep) / (damping * substeps);
}

export type ChainSettings = Record<'drag' | 'damping' | 'substeps', number>;

export interface ChainDrive {
  twiceKinetic: number;
  freedom: number;
  /** kT */
  energy: number;
  /** A link's mass is this energy times τ², and the first's `firstMass` times more. */
  massEnergy: number;
  firstMass: number;
}

/** Half a step of a chain in the Trotter form of Martyna, Tuckerman, Tobias and Klein. Returns the factor on the velocities. */
export function advanceChain(
  positions: number[],
  rates: number[],
  settings: ChainSettings,
  drive: ChainDrive,
  timestep: number,
): number {
  const { twiceKinetic, freedom, energy, massEnergy, firstMass } = drive;
  const { damping, substeps } = settings;
  const duration = timestep / 2 / substeps;
  let scale = 1;
  const push = (link: number, loss: number): void => {
    const force =
      link === 0
        ? (twiceKinetic * scale ** 2 - freedom * energy) / (firstMass * massEnergy * damping ** 2)
        : (link === 1 ? firstMass : 1) * rates[link - 1] ** 2 - energy / massEnergy / damping ** 2;
    const friction = Math.exp((-duration / 4) * (rates[link + 1] ?? 0));
    rates[link] = (rates[link] * friction + (force * duration) / 2) * (1 - loss) * friction;
  };
  for (let substep = 0; substep < substeps && rates.length > 0; substep++) {
    for (let link = rates.length - 1; link >= 0; link--) push(link, chainLoss(settings, timestep));
    scale *= Math.exp(-duration * rates[0]);
    rates.forEach((rate, link) => (positions[link] += duration * rate));
    for (let link = 0; link < rates.length; link++) push(link, 0);
  }
  return scale;
}
