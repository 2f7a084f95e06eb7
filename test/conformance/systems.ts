// Small disordered systems for the forces of materials.
import { box } from '@shadowbox/model';
import { along, dot, length } from '../reference/geometry.ts';
import { minus, nearestArm } from '../reference/terms.ts';

function generator(seed) {
  return () => (seed = (seed * 48271) % 2147483647) / 2147483647;
}

/** A shaken fcc crystal of two types in a tilted cell, with neighbours about `nearest` apart, and charges and diameters. */
export function shaken({
  cells = [2, 2, 3],
  nearest = 1.1,
  boundaries = 'periodic',
  shake = 0.16,
  names = ['A', 'B'],
} = {}) {
  const random = generator(7);
  const spacing = nearest * Math.SQRT2;
  const tilt = boundaries === 'periodic' ? [0.1, -0.05, 0.15] : [0, 0, 0];
  const cell = box({ lengths: cells.map((count) => count * spacing), tilt, origin: [-1, 0.5, 0], boundaries });
  const count = 4 * cells[0] * cells[1] * cells[2];
  const position = Array.from({ length: count }, (_, row) => {
    const corner = [
      (row >> 2) % cells[0],
      Math.floor((row >> 2) / cells[0]) % cells[1],
      Math.floor((row >> 2) / cells[0] / cells[1]),
    ];
    const fractions = corner.map(
      (index, axis) => (index + 0.25 + (row % 4 === 3 || row % 4 === axis ? 0 : 0.5)) / cells[axis],
    );
    return along(cell, fractions).map((value, axis) => value + cell.origin[axis] + shake * nearest * (random() - 0.5));
  }).flat();
  const draw = (total, valueOf) => Array.from({ length: total }, () => valueOf(random()));
  const columns = {
    position,
    velocity: draw(3 * count, (value) => 3 * (value - 0.5)),
    type: draw(count, (value) => Math.floor(value * names.length)),
    charge: draw(count, (value) => Math.round(4 * value - 2) / 2),
    diameter: draw(count, (value) => 0.8 + 0.3 * value),
  };
  return {
    cell,
    types: names.map((name, index) => ({ name, mass: 1 + index / 2 })),
    columns: ['charge', 'diameter'].map((name) => ({ name, type: 'f64' })),
    particles: [{ kind: 'list', columns }],
  };
}

/** The same, with crooked chains through its faces. Each kind of interaction has the types `a` and `b`. */
export function molecular(options = {}) {
  const system = shaken({ cells: [3, 3, 3], nearest: 1, ...options });
  const frame = { cell: system.cell, columns: system.particles[0].columns };
  const random = generator(11);
  const reach = 0.45 * system.cell.vectors[0][0];
  const free = new Set(frame.columns.type.keys());
  const chains = [];
  for (const start of free) {
    const chain = [start];
    for (let last; free.delete(chain.at(-1)) && chain.length < 9;) {
      const arms = [...free].map((row) => nearestArm(frame, chain.at(-1), row));
      // Angles stay well away from straight, where a torsion is undefined; the ends stay within half the cell.
      const isGood = ({ row, vector }) =>
        length(vector) < 1.2 &&
        !(last && Math.abs(dot(vector, last)) > 0.7) &&
        chain.slice(-3).every((other) => length(nearestArm(frame, other, row).vector) < reach);
      const good = arms.filter(isGood);
      if (good.length === 0) break;
      const next = good[Math.floor(random() * good.length)];
      chain.push(next.row);
      last = minus([0, 0, 0], next.vector);
    }
    chains.push(chain.map((row) => row + 1));
  }
  const runs = (members) =>
    ['a', 'b'].map((type, parity) => ({
      type,
      ids: chains.flatMap((chain) =>
        chain
          .slice(members - 1)
          .flatMap((_, first) => (first % 2 === parity ? chain.slice(first, first + members) : [])),
      ),
    }));
  return { ...system, topology: { bonds: runs(2), angles: runs(3), torsions: runs(4), impropers: runs(4) } };
}
