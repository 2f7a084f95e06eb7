// The judge of every backend: a sum over all pairs and all periodic images, in f64 and reduced units.
import { imageFinder, volumeOf } from './geometry.ts';
import { integrateOutwards, pairPotential } from './potential.ts';

/** Energy and virial trace of a uniform fluid beyond the cutoffs. */
function tailOf({ cell, dimension, columns }, table) {
  const counts = table.map((_, type) => columns.type.filter((each) => each === type).length);
  const shell = (r) => (dimension === 3 ? 4 * Math.PI * r * r : 2 * Math.PI * r);
  const tail = { energy: 0, virial: 0 };
  table.forEach((row, first) =>
    row.forEach(({ cutoff, energy, slope }, second) => {
      const weight = (counts[first] * counts[second]) / (2 * volumeOf(cell, dimension));
      if (weight === 0 || cutoff === 0) return;
      tail.energy += weight * integrateOutwards((r) => energy(r) * shell(r), cutoff);
      tail.virial -= weight * integrateOutwards((r) => r * slope(r) * shell(r), cutoff);
    }),
  );
  return tail;
}

function addPairs({ cell, dimension, columns: { position, type } }, table, result, { rounding, blur }) {
  const range = Math.max(...table.flat().map(({ cutoff }) => cutoff));
  const forImages = imageFinder(cell, dimension, range + blur);
  const { forces, virial, allowed } = result;
  let sum = 0;
  let [i, j] = [0, 0];
  const visit = (x, y, z, r) => {
    const { cutoff, energy, slope, size } = table[type[i]][type[j]];
    if (cutoff === 0 || r >= cutoff + blur || (i === j && r === 0)) return;
    // A particle meets each of its own images twice, once in either direction.
    const weight = i === j ? 0.5 : 1;
    // A term that goes as r⁻¹³ changes by 13 δr / r of itself; a pair within `blur` of the cutoff may count or not.
    const error = (rounding + (13 * blur) / r) * size(r);
    const isOnEdge = cutoff - r < blur;
    const forceError = (12 * error) / r + (isOnEdge ? Math.abs(slope(r)) : 0);
    allowed.energy += weight * (error + (isOnEdge ? Math.abs(energy(r)) : 0));
    allowed.virial += weight * forceError * r;
    allowed.forces[i] += forceError;
    allowed.forces[j] += forceError;
    if (r >= cutoff) return;
    const push = (-weight * slope(r)) / r;
    sum += weight * energy(r);
    [x * x, y * y, z * z, x * y, x * z, y * z].forEach((product, term) => (virial[term] += push * product));
    [x, y, z].forEach((component, axis) => {
      forces[3 * i + axis] += push * component;
      forces[3 * j + axis] -= push * component;
    });
  };
  for (i = 0; i < type.length; i++) {
    for (j = i; j < type.length; j++) {
      const [a, b] = [3 * i, 3 * j];
      forImages(position[a] - position[b], position[a + 1] - position[b + 1], position[a + 2] - position[b + 2], visit);
    }
  }
  return sum;
}

/**
 * Energy, virial (xx, yy, zz, xy, xz, yz) and forces of a frame. `allowed` is how far from them a backend may be that
 * rounds each term by the fraction `rounding` and knows each distance to within `blur`.
 */
export function allPairs(frame, forces, accuracy = { rounding: 0, blur: 0 }) {
  const count = frame.columns.type.length;
  const result = {
    energy: 0,
    energies: {},
    tailEnergy: 0,
    virial: [0, 0, 0, 0, 0, 0],
    forces: new Float64Array(3 * count),
    allowed: { energy: 0, virial: 0, forces: new Float64Array(count) },
  };
  for (const force of forces) {
    const table = frame.types.map((first) =>
      frame.types.map((second) => pairPotential(force, first.name, second.name)),
    );
    const tail = force.tail ? tailOf(frame, table) : { energy: 0, virial: 0 };
    const energy = addPairs(frame, table, result, accuracy) + tail.energy;
    for (let axis = 0; axis < frame.dimension; axis++) result.virial[axis] += tail.virial / frame.dimension;
    result.energies[force.name ?? force.kind] = energy;
    result.energy += energy;
    result.tailEnergy += tail.energy;
    // The error of the quadrature.
    result.allowed.energy += 1e-11 * Math.abs(tail.energy);
    result.allowed.virial += 1e-11 * Math.abs(tail.virial);
  }
  return result;
}

/** Positions, never wrapped, and velocities after some steps of velocity Verlet. */
export function velocityVerletSteps(frame, forces, timestep, steps) {
  const position = Float64Array.from(frame.columns.position);
  const velocity = Float64Array.from(frame.columns.velocity);
  const { type } = frame.columns;
  const bare = forces.map((force) => ({ ...force, tail: false }));
  const accelerations = () =>
    allPairs({ ...frame, columns: { type, position } }, bare).forces.map(
      (force, index) => force / frame.types[type[Math.floor(index / 3)]].mass,
    );
  let now = accelerations();
  for (let step = 0; step < steps; step++) {
    now.forEach((value, index) => (position[index] += velocity[index] * timestep + 0.5 * value * timestep ** 2));
    const next = accelerations();
    next.forEach((value, index) => (velocity[index] += 0.5 * (now[index] + value) * timestep));
    now = next;
  }
  return { position, velocity };
}
