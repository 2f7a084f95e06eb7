// What every backend says when the physics goes wrong.
import { SimulationError } from '@shadowbox/model';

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
  'not-a-number': (who: string) => `the motion of ${who} is not a number (NaN) or infinite. ${CALM_DOWN}`,
  'blow-up': (who: string, detail = 'further than the cutoff in one step') =>
    `the system blew up: ${who} moved ${detail}. ${CALM_DOWN}`,
  overlap: (who: string, detail = '') =>
    `${who} are on one point${detail}. Delete or move one of them; a particle on a periodic face must not be repeated on the opposite face.`,
  'bad-force': (who: string) =>
    `the force on ${who} is not a number (NaN) or infinite. Check the forces' parameters and formulas.`,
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
