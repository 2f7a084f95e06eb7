import { SimulationError, type StepPart } from '@shadowbox/model';

/** Returns a thermostat's target at a step, if it is one that the thermostat can work with. */
export function checkTemperature(name: string, temperature: number, step: number, zero: 'allowed' | 'refused'): number {
  if (Number.isFinite(temperature) && (temperature > 0 || (temperature === 0 && zero === 'allowed')))
    return temperature;
  throw new SimulationError(
    `Step ${step}: the temperature of "${name}" is ${temperature}. Keep its formula above zero.`,
    { step },
  );
}

/** The energy of a Nosé-Hoover chain whose state is its links' positions η, their rates η', and kT: Σ g kT (η + (τ η')² / 2). */
export function chainEnergy(state: readonly number[], freedom: number, damping: number): number {
  const links = (state.length - 1) / 2;
  return state
    .slice(0, links)
    .reduce(
      (sum, position, link) =>
        sum + (link === 0 ? freedom : 1) * state[2 * links] * (position + (damping * state[links + link]) ** 2 / 2),
      0,
    );
}

/** The share of each link's rate that `drag` takes in a substep. */
export function chainLoss(
  { drag, damping, substeps }: Extract<StepPart, { part: 'nose-hoover' }>,
  timestep: number,
): number {
  return (drag * timestep) / (damping * substeps);
}
