import { mentions, type Column, type Expression, type ResolvedForce } from '@shadowbox/model';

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
  /** `afterKick` visits the stages in reverse, so that it mirrors `beforeKick`. */
  finish: ['kick', 'afterKick', 'endOfStep'],
} as const;

export type Phase = keyof typeof PHASES;
export type Hook = (typeof PHASES)[Phase][number];

export function inOrderFor<Stage>(hook: string, stages: readonly Stage[]): readonly Stage[] {
  return hook === 'afterKick' ? stages.toReversed() : stages;
}

/** The direction of a minimiser's search, and the forces at which it was chosen. */
export const MINIMIZER_COLUMNS: readonly Column[] = ['$direction', '$lastForce'].map((name) => ({
  name,
  type: 'f64',
  width: 3,
}));

function formulasIn(force: ResolvedForce): readonly Expression[] {
  if (force.shape === 'external') return force.force;
  return ['scale' in force ? (force.scale ?? 1) : 1, force.shape === 'dissipative-pair' ? force.temperature : 0];
}

/** Whether a force depends on where the run starts and ends, and so must be computed again for a new run. */
export function followsRun(force: ResolvedForce): boolean {
  return formulasIn(force).some((formula) => mentions(formula, ['progress', 'runStart', 'runEnd']));
}
