// Errors of physics. These run once, when a run is already lost, so they may look at particles one by one.
import { type SimulationError, combine, minus, norm, perAxis, toFractional, type Vector } from '@shadowbox/model';
import { interactionRange } from '../../backend.ts';
import { physicsFailure } from '../../step/failures.ts';
import type { Domain } from './domain.ts';
import type { Partition } from './partition.ts';

/** No force that a step could integrate is this large; an f32 overflows a little above it. */
const ABSURD_FORCE = 1e30;
/** A pair force is absurd only at distances far below this fraction of the cutoff. */
const OVERLAP = 0.02;

function idOf(domain: Domain, partition: Partition, row: number): number {
  return domain.heap.i32[partition.at('id') / 4 + row];
}

function vectorOf(domain: Domain, partition: Partition, column: string, row: number): Vector {
  return perAxis((axis) => domain.heap.f64[partition.at(column) / 8 + 3 * row + axis]);
}

function shown(point: Vector): string {
  return `(${point.map((value) => Number(value.toPrecision(6))).join(', ')})`;
}

export function lostParticlesError(domain: Domain, partition: Partition, rows: number[]): SimulationError {
  const where = shown(vectorOf(domain, partition, 'position', rows[0]));
  const ids = rows.map((row) => idOf(domain, partition, row));
  return physicsFailure('lost', { step: domain.step, ids }, ` at ${where}`);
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
  const { step } = domain;
  if (broken.length > 0) throw physicsFailure('not-a-number', { step, ids: broken });
  if (fast.length > 0) {
    throw physicsFailure(
      'blow-up',
      { step, ids: fast },
      `up to ${longest.toPrecision(3)} in one step, beyond the cutoff of ${range}`,
    );
  }
}

/** All workers ask together. */
export function areForcesSane(domain: Domain): boolean {
  const { kernels, isDouble, partitions } = domain;
  const isSane = partitions.every((partition) =>
    kernels.areForcesSane(isDouble, partition.at('$force'), partition.owned, ABSURD_FORCE),
  );
  return domain.maximum(Number(!isSane)) === 0;
}

/** All workers together: throws if a force is absurd or not a number, naming two particles on one point if that is why. */
export function checkForces(domain: Domain): void {
  const { type } = domain.workingColumn('$force');
  const found: number[] = [];
  for (const partition of domain.partitions) {
    if (domain.kernels.areForcesSane(domain.isDouble, partition.at('$force'), partition.owned, ABSURD_FORCE)) continue;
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
    throw physicsFailure(
      'overlap',
      { step: domain.step, ids: [first.id, partner.id] },
      `, ${shown(first.point)}${apart}`,
    );
  }
  throw physicsFailure('bad-force', { step: domain.step, ids: suspects.map(({ id }) => id) });
}
