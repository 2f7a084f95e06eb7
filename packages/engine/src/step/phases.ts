import { mentions, type ResolvedForce } from '@shadowbox/model';

/**
 * The fixed order of a step, on every backend. The exchange phase, which is the backend's own, comes between
 * `constrain` and `forces`, and pair forces are complete before `adjustForces`.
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

/** Whether a force depends on where the run starts and ends, and so must be computed again for a new run. */
export function followsRun(force: ResolvedForce): boolean {
  return (
    force.shape === 'external' && force.force.some((formula) => mentions(formula, ['progress', 'runStart', 'runEnd']))
  );
}
