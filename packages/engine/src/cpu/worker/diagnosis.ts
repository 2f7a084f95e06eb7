// Errors of physics. These run once, when a run is already lost, so they may look at particles one by one.
import { SimulationError, combine, minus, norm, perAxis, toFractional, type Vector } from '@shadowbox/model';
import { interactionRange } from '../../backend.ts';
import type { Domain } from './domain.ts';
import type { Partition } from './partition.ts';

const MOST_NAMED = 8;
/** No force that a step could integrate is this large; an f32 overflows a little above it. */
const ABSURD_FORCE = 1e30;
/** A pair force is absurd only at distances far below this fraction of the cutoff. */
const OVERLAP = 0.02;
const CALM_DOWN =
  'Shorten the time step, or move overlapping particles apart before the run; and check the units of the forces.';

function idOf(domain: Domain, partition: Partition, row: number): number {
  return domain.heap.i32[partition.at('id') / 4 + row];
}

function vectorOf(domain: Domain, partition: Partition, column: string, row: number): Vector {
  return perAxis((axis) => domain.heap.f64[partition.at(column) / 8 + 3 * row + axis]);
}

function failure(domain: Domain, culprits: number[], describe: (who: string) => string): SimulationError {
  const ids = culprits.toSorted((a, b) => a - b).slice(0, MOST_NAMED);
  const rest = culprits.length > ids.length ? ' and others' : '';
  const who = `particle${ids.length > 1 ? 's' : ''} ${ids.length === 2 ? ids.join(' and ') : ids.join(', ')}${rest}`;
  return new SimulationError(`Step ${domain.step}: ${describe(who)}`, { step: domain.step, ids });
}

function shown(point: Vector): string {
  return `(${point.map((value) => Number(value.toPrecision(6))).join(', ')})`;
}

export function lostParticlesError(domain: Domain, partition: Partition, rows: number[]): SimulationError {
  const where = shown(vectorOf(domain, partition, 'position', rows[0]));
  return failure(
    domain,
    rows.map((row) => idOf(domain, partition, row)),
    (who) =>
      `lost ${who}, outside the cell at ${where}. Enlarge the cell, make the boundary periodic or open, or have lost particles removed. ` +
      'If the system blew up, shorten the time step.',
  );
}

/** Throws if a position or velocity is not a number, or a particle moves further than `range` in one step. */
export function checkMotion(domain: Domain, range: number): void {
  const broken: number[] = [];
  const fast: number[] = [];
  let longest = 0;
  for (const partition of domain.partitions) {
    for (let row = 0; row < partition.owned; row++) {
      const stride = norm(vectorOf(domain, partition, 'velocity', row)) * domain.timestep;
      if (!Number.isFinite(stride + norm(vectorOf(domain, partition, 'position', row))))
        broken.push(idOf(domain, partition, row));
      else if (stride > range) fast.push(idOf(domain, partition, row));
      longest = Math.max(longest, stride);
    }
  }
  if (broken.length > 0)
    throw failure(domain, broken, (who) => `the motion of ${who} is not a number (NaN) or infinite. ${CALM_DOWN}`);
  if (fast.length > 0) {
    throw failure(
      domain,
      fast,
      (who) =>
        `the system blew up: ${who} moved up to ${longest.toPrecision(3)} in one step, beyond the cutoff of ${range}. ${CALM_DOWN}`,
    );
  }
}

/** All workers together: throws if a force is absurd or not a number, naming two particles on one point if that is why. */
export function checkForces(domain: Domain): void {
  const { type } = domain.workingColumn('$force');
  const found: number[] = [];
  for (const partition of domain.partitions) {
    const forces = domain.heap.view(type, partition.at('$force'), 4 * partition.owned);
    for (let row = 0; row < partition.owned && found.length < 4000; row++) {
      if (Math.abs(forces[4 * row]) + Math.abs(forces[4 * row + 1]) + Math.abs(forces[4 * row + 2]) < ABSURD_FORCE)
        continue;
      found.push(idOf(domain, partition, row), ...vectorOf(domain, partition, 'position', row));
    }
  }
  const all = domain.transport.gather(found);
  if (all.length === 0) return;
  const suspects = Array.from({ length: all.length / 4 }, (_, index) => ({
    id: all[4 * index],
    point: perAxis((axis) => all[4 * index + 1 + axis]),
  })).sort((a, b) => a.id - b.id);
  const { cell } = domain;
  const [first, ...others] = suspects;
  const [partner] = others
    .map(({ id, point }) => {
      const fractions = minus(toFractional(cell, point), toFractional(cell, first.point));
      const nearest = perAxis(
        (axis) => fractions[axis] - (cell.boundaries[axis] === 'periodic' ? Math.round(fractions[axis]) : 0),
      );
      return { id, distance: norm(combine(cell.vectors, nearest)) };
    })
    .sort((a, b) => a.distance - b.distance);
  if (partner && partner.distance < OVERLAP * interactionRange(domain.setup)) {
    const apart = partner.distance > 0 ? `, only ${partner.distance.toPrecision(2)} apart` : '';
    throw failure(
      domain,
      [first.id, partner.id],
      (who) =>
        `${who} are on one point, ${shown(first.point)}${apart}. Delete or move one of them; a particle on a periodic face must not be repeated on the opposite face.`,
    );
  }
  throw failure(
    domain,
    suspects.map(({ id }) => id),
    (who) => `the force on ${who} is not a number (NaN) or infinite. Check the forces' parameters and formulas.`,
  );
}
