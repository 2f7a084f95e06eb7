// What every backend says when the physics goes wrong.
import { SimulationError, type TopologyKind } from '@shadowbox/model';

export interface Culprits {
  step: number;
  ids: readonly number[];
  /** How many there are, if `ids` has only some. */
  count?: number;
}

const MOST_NAMED = 8;
const CALM_DOWN =
  'Shorten the time step, or move overlapping particles apart before the run; and check the units of the forces.';

/** `detail` is what the backend knows beyond the ids. */
const MESSAGES = {
  lost: (who: string, detail = '') =>
    `lost ${who}, outside the cell${detail}. Enlarge the cell, make the boundary periodic or open, or have lost particles removed. ` +
    'If the system blew up, shorten the time step.',
  'not-a-number': (who: string) =>
    `the motion of ${who} is not a number (NaN) or infinite. ${CALM_DOWN} A particle behind a wall has no force.`,
  'blow-up': (who: string, detail = 'further than the cutoff in one step') =>
    `the system blew up: ${who} moved ${detail}. ${CALM_DOWN}`,
  overlap: (who: string, detail = '') =>
    `${who} are on one point${detail}. Delete or move one of them; a particle on a periodic face must not be repeated on the opposite face.`,
  'bad-force': (who: string) =>
    `the force on ${who} is not a number (NaN) or infinite. Check the forces' parameters and formulas, and that it is not behind a wall or nearer to another than a table reaches.`,
};

export function physicsFailure(
  kind: keyof typeof MESSAGES,
  { step, ids: all, count = all.length }: Culprits,
  detail?: string,
): SimulationError {
  const ids = all.toSorted((a, b) => a - b).slice(0, MOST_NAMED);
  const named = count > ids.length ? `${ids.join(', ')} and others` : ids.join(ids.length === 2 ? ' and ' : ', ');
  return new SimulationError(`Step ${step}: ${MESSAGES[kind](`particle${count > 1 ? 's' : ''} ${named}`, detail)}`, {
    step,
    ids,
  });
}

/** `ids` are those of the whole interaction, in its order. */
export function linkFailure(
  step: number,
  kind: TopologyKind,
  type: string,
  ids: readonly number[],
  problem: string,
): SimulationError {
  const who = `the ${kind.slice(0, -1)} of type "${type}" between particles ${ids.slice(0, -1).join(', ')} and ${ids.at(-1)}`;
  return new SimulationError(`Step ${step}: ${who} ${problem}. Check that they are meant to be joined. ${CALM_DOWN}`, {
    step,
    ids,
  });
}

/** `row` is the type's in a `BondedTable`. */
export function longBondFailure(
  step: number,
  type: string,
  ids: readonly number[],
  row: readonly number[],
): SimulationError {
  return linkFailure(step, 'bonds', type, ids, `is too long for its potential, which ends at ${row[4]}`);
}

export function coldPistonFailure(step: number, name: string): SimulationError {
  return new SimulationError(
    `Step ${step}: the particles are at rest, so "${name}" cannot take the cell's mass from them. Give it a "temperature".`,
    { step },
  );
}

export function runawayCellFailure(step: number, name: string): SimulationError {
  return new SimulationError(
    `Step ${step}: "${name}" changes the cell by over a fifth in one step. Lengthen its damping, and check the pressure's units.`,
    { step },
  );
}
