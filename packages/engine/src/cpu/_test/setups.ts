import { lennardJones } from '@shadowbox/model';
import { resolveSetup } from '../../configuration.ts';
import { initialConfiguration } from '../../options.ts';
import { makePlan } from '../plan.ts';

/** The setup and plan of `count` Lennard-Jones particles, whose interaction range is 2.8. */
export function planFor({
  cell,
  count,
  dimension,
  columns,
  cores = 8,
  memory = 2 ** 36,
  leased = 1,
  threads,
  inline,
  ...settings
}) {
  const system = { cell, dimension, columns, types: [{ name: 'A', mass: 1 }], particles: [] };
  const forces = [lennardJones({ epsilon: 1, sigma: 1, cutoff: 2.5 })];
  const setup = resolveSetup(initialConfiguration({ system, forces, ...settings }));
  return {
    setup,
    plan: makePlan({ setup, cell, count, options: { threads, inline }, machine: { cores, memory }, leased }),
  };
}
