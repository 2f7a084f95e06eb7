import { SimulationError, type Expression, type Tensor } from '@shadowbox/model';
import type { Domain } from '../domain.ts';
import { evaluateGlobal } from '../formulas.ts';
import type { Blocks } from '../heap.ts';
import type { Neighborhood } from '../neighborhood.ts';

/**
 * The fixed order of a step. The exchange phase, which is the engine's own, comes between `constrain` and `forces`,
 * and shadows' forces are summed back before `adjustForces`.
 */
export const PHASES = {
  /** Thermostats that wrap the step; kick and drift; what acts halfway through the drift; the rest of it; the cell. */
  advance: ['beforeKick', 'kickAndDrift', 'midDrift', 'finishDrift', 'moveCell'],
  constrain: ['constrain'],
  forces: ['forces'],
  adjustForces: ['adjustForces'],
  finish: ['kick', 'afterKick'],
} as const;

export type Phase = keyof typeof PHASES;
export type Hook = (typeof PHASES)[Phase][number];

/**
 * A part of a step. Every worker calls the same hooks in the same order, so a hook may ask for sums and exchanges as
 * often as it likes. `withTotals` says that `totals` will be asked for at this step.
 */
export type Stage = Partial<Record<Hook, (withTotals: boolean) => void>> & {
  totals?(): { energy: number; virial?: Tensor };
  reservoirEnergy?(): number;
  /** Its state, the same on every worker, from which it can be built again on any grid. */
  save?(): number[];
  /** Whether its forces depend on where the run starts and ends. */
  followsRun?: boolean;
};

export interface StageContext {
  name: string;
  domain: Domain;
  neighborhood: Neighborhood;
  /** Its own memory, freed with it. */
  blocks: Blocks;
  /** What `save` returned, if it is being built again. */
  state: number[] | undefined;
}

/** A thermostat's target at this step, as the energy kT. */
export function thermalEnergy(
  { domain, name }: StageContext,
  formula: Expression,
  zero: 'allowed' | 'refused',
): number {
  const temperature = evaluateGlobal(domain, formula);
  if (!Number.isFinite(temperature) || temperature < 0 || (temperature === 0 && zero === 'refused')) {
    const message = `Step ${domain.step}: the temperature of "${name}" is ${temperature}. Keep its formula above zero.`;
    throw new SimulationError(message, { step: domain.step });
  }
  return domain.units.boltzmann * temperature;
}
