// Small systems, and a way to start them that closes them when the test ends.
import { Simulation } from '@shadowbox/engine';
import { box, crystal, lennardJones, velocityVerlet } from '@shadowbox/model';
import { onTestFinished } from 'vitest';

export const pairForce = lennardJones({ epsilon: 1, sigma: 1, cutoff: 2.5 });

/** On the calling thread unless `threads` is given. */
export async function start(options) {
  const simulation = await Simulation.create({ inline: options.threads === undefined, ...options });
  onTestFinished(() => simulation.close());
  return simulation;
}

/** The options of a hot crystal of 256 particles that melts at once. */
export function melt(changes = {}, crystalChanges = {}) {
  const system = crystal({ lattice: 'fcc', cells: 4, density: 0.8, temperature: 3, ...crystalChanges });
  return { system, forces: [pairForce], method: velocityVerlet(), ...changes };
}

/** Particles at these points, in a cube of side 10 unless `rest` says otherwise. */
export function particlesAt(points, columns = {}, rest = {}) {
  const particles = [{ kind: 'list', columns: { position: points.flat(), ...columns } }];
  return { cell: box({ lengths: 10 }), types: [{ name: 'A', mass: 1 }], particles, ...rest };
}

export async function samplesOf(run) {
  const samples = [];
  for await (const sample of run) samples.push(sample);
  return samples;
}

/** Everything that can be observed. */
export async function stateOf(simulation) {
  return { frame: await simulation.snapshot({ forces: true }), sample: await simulation.sample() };
}

/** The error that a promise, or a run, ends with. */
export function failureOf(promise) {
  return promise.then(
    () => Promise.reject(new Error('Expected a failure, but there was none.')),
    (error) => error,
  );
}

/** A frame's particles as objects, with the names that formulas use. */
export function particlesOf({ count, types, columns }) {
  return Array.from({ length: count }, (_, row) => {
    const [x, y, z] = columns.position.subarray(3 * row);
    const [vx, vy, vz] = columns.velocity.subarray(3 * row);
    const type = columns.type[row];
    return { id: columns.id[row], type, mass: types[type].mass, groups: columns.groups[row], x, y, z, vx, vy, vz };
  });
}
