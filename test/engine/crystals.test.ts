import { crystal, lennardJones } from '@shadowbox/model';
import { expect, test } from 'vitest';
import { start } from './systems.ts';

// Sites in the unit cell; nearest neighbours, and their distance over the first edge.
test.for([
  ['sc', 1, 6, 1],
  ['bcc', 2, 8, Math.sqrt(3) / 2],
  ['fcc', 4, 12, Math.SQRT1_2],
  ['hcp', 4, 12, 1],
  ['diamond', 8, 4, Math.sqrt(3) / 4],
  ['square', 1, 4, 1],
  ['centered-square', 2, 4, Math.SQRT1_2],
  ['hexagonal', 2, 6, 1],
])(
  '%s has the right density, and the right neighbours at the right distance',
  async ([lattice, sites, neighbors, distance]) => {
    // Each nearest neighbour sits at the bottom of the well, and no other is within the cutoff.
    const forces = [lennardJones({ epsilon: 1, sigma: (2 * distance) / 2 ** (1 / 6), cutoff: 2.2 * distance })];
    const simulation = await start({ system: crystal({ lattice, cells: 3, spacing: 2 }), forces, precision: 'double' });
    const { count, potentialEnergy, pressure } = await simulation.sample();
    expect(count).toBe(sites * 3 ** simulation.dimension);
    expect(potentialEnergy / count).toBeCloseTo(-neighbors / 2, 11);
    expect(pressure).toBeCloseTo(0, 11);
    const byDensity = await start({ system: crystal({ lattice, cells: 3, density: 0.7 }) });
    expect((await byDensity.sample()).density).toBeCloseTo(0.7, 13);
  },
);
