// The integrators as the textbooks have them, in f64 and reduced units, over the all-pairs sum.
import { randomKey, threefry } from '@shadowbox/model';
import { allPairs } from './all-pairs.ts';

/** The three normal deviates of a particle at a step: Box-Muller on its Threefry words, as the architecture page defines them. */
function deviates(key, id, step) {
  const words = Int32Array.of(id, step, 0, 0);
  threefry(key, words);
  const radius = (word) => Math.sqrt(-2 * Math.log(((words[word] >>> 1) + 0.5) / 2 ** 31));
  const angle = (word) => (Math.PI * words[word]) / 2 ** 32;
  return [
    radius(0) * Math.sin(angle(1)),
    radius(0) * Math.cos(angle(1)) * (words[1] & 1 ? -1 : 1),
    radius(2) * Math.sin(angle(3)),
  ];
}

/** Returns a function that takes the chain half a step and gives the factor for the velocities. */
function chain({ temperature, damping }, freedom, timestep) {
  const masses = [freedom, 1, 1].map((count) => count * temperature * damping ** 2);
  const momenta = [0, 0, 0];
  return (twiceKinetic) => {
    let factor = 1;
    const push = (link) => {
      const force =
        link === 0
          ? twiceKinetic * factor ** 2 - freedom * temperature
          : momenta[link - 1] ** 2 / masses[link - 1] - temperature;
      const friction = link === 2 ? 1 : Math.exp((-timestep * momenta[link + 1]) / masses[link + 1] / 8);
      momenta[link] = (momenta[link] * friction + (force * timestep) / 4) * friction;
    };
    [2, 1, 0].forEach(push);
    factor = Math.exp((-timestep * momenta[0]) / masses[0] / 2);
    [0, 1, 2].forEach(push);
    return factor;
  };
}

/**
 * Positions, never wrapped, and velocities after `steps` steps from a frame at step 0. `field(point, step)` is an external
 * force, and `stretch(step)` the factor on the x of the starting cell.
 */
export function referenceSteps(frame, { forces, method, timestep, steps, field = () => [0, 0, 0], stretch = () => 1 }) {
  const { dimension, count, types, columns } = frame;
  const position = Float64Array.from(columns.position);
  const velocity = Float64Array.from(columns.velocity);
  const massAt = (index) => types[columns.type[Math.floor(index / 3)]].mass;
  const bare = forces.map((force) => ({ ...force, tail: false }));
  const forcesAt = (step) => {
    const cell = { ...frame.cell, vectors: frame.cell.vectors.map((row) => row.with(0, row[0] * stretch(step))) };
    const total = allPairs({ ...frame, cell, columns: { type: columns.type, position } }, bare).forces;
    return total.map((force, index) => force + field(position.subarray(index - (index % 3)), step)[index % 3]);
  };
  const kick = (force) => force.forEach((value, index) => (velocity[index] += (value * timestep) / 2 / massAt(index)));
  const drift = () => velocity.forEach((value, index) => (position[index] += (value * timestep) / 2));
  const halfChain = method.kind === 'nose-hoover' ? chain(method, dimension * (count - 1), timestep) : () => 1;
  const rescale = () => {
    const factor = halfChain(velocity.reduce((sum, value, index) => sum + massAt(index) * value ** 2, 0));
    velocity.forEach((value, index) => (velocity[index] = value * factor));
  };
  const bathe = (step) => {
    const kept = Math.exp(-timestep / method.damping);
    columns.id.forEach((id, row) => {
      const noise = deviates(randomKey(1, 'langevin', 'langevin'), id, step).slice(0, dimension);
      const spread = Math.sqrt(((1 - kept ** 2) * method.temperature) / massAt(3 * row));
      noise.forEach((value, axis) => (velocity[3 * row + axis] = kept * velocity[3 * row + axis] + spread * value));
    });
  };

  let force = forcesAt(0);
  for (let step = 1; step <= steps; step++) {
    rescale();
    kick(force);
    drift();
    if (method.kind === 'langevin') bathe(step);
    drift();
    const [origin, factor] = [frame.cell.origin[0], stretch(step) / stretch(step - 1)];
    for (let index = 0; index < position.length && factor !== 1; index += 3)
      position[index] = origin + (position[index] - origin) * factor;
    force = forcesAt(step);
    kick(force);
    rescale();
  }
  return { position, velocity };
}
