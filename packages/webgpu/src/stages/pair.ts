import type { Setup } from '@shadowbox/engine/accelerator';
import type { PairTable, Tensor } from '@shadowbox/model';
import type { Program } from '../program.ts';
import { PAIR_LOOP, POTENTIALS } from '../sources.ts';
import type { Results, Stage } from './stage.ts';

const identifier = (name: string): string => name.replaceAll('-', '_');

/** The part of `evaluatePair` for one force. With the same numbers for all types, the row is loaded once for a particle. */
function evaluation(force: PairTable, place: number, program: Program): string {
  const rows = force.entries.map(({ coefficients, truncationNumbers }, pair) => [
    [force.cutoffs[pair] ** 2, ...coefficients],
    truncationNumbers,
  ]);
  const isUniform = rows.every((row) => String(row) === String(rows[0]));
  const table = program.addTable(isUniform ? rows[0] : rows.flat());
  const truncation = identifier(force.truncation === 'plain' ? 'shifted' : force.truncation);
  return `{
    let row = ${table}u${isUniform ? '' : ' + 2u * (ownType * shape.typeCount + otherType)'};
    let numbers = tables[row];
    if distanceSquared < numbers.x {
      let whole = potential_${identifier(force.potential)}(distanceSquared, numbers.y, numbers.z, numbers.w);
      let pair = truncation_${truncation}(whole, distanceSquared, tables[row + 1u].xy);
      scale += pair.x;
      (*sums).energies[${place}] += 0.5 * pair.y;
    }
  }`;
}

/** All pair forces share one pass over the list. It comes first in the forces, and sets them where later stages add. */
export function pairStage(setup: Setup, program: Program): Stage & { virial(results: Results): Tensor } {
  const forces = setup.forces.flatMap(({ name, force }) => (force.shape === 'pair' ? [{ name, force }] : []));
  const pairCode = `${PAIR_LOOP}
    ${[...new Set(forces.map(({ force }) => POTENTIALS[force.potential]))].join('\n')}
    const PAIR_FORCES = ${Math.max(1, forces.length)};
    fn evaluatePair(distanceSquared: f32, ownType: u32, otherType: u32, sums: ptr<function, PairSums>) -> f32 {
      var scale = 0.0;
      ${forces.map(({ force }, place) => evaluation(force, place, program)).join('\n')}
      return scale;
    }`;
  let totals = 0;
  return {
    forces: (section) =>
      section.forEach({
        name: 'pairForces',
        code: 'particle.force = sumPairs(row).force;',
        writes: ['Force'],
        pairCode,
      }),
    // Totals have a kernel of their own, so that taking a sample cannot change a bit of the forces.
    measure(section) {
      const code = `let pairs = sumPairs(row);
        values[0] = vec4f(pairs.diagonal, 0.0);
        values[1] = vec4f(pairs.offDiagonal, 0.0);
        ${forces.map((_, place) => `values[${2 + (place >> 2)}][${place & 3}] = pairs.energies[${place}];`).join('\n')}`;
      totals = section.reduce('SUM', 2 + Math.ceil(forces.length / 4), { name: 'pairTotals', code, pairCode });
    },
    energies: (results) =>
      Object.fromEntries(forces.map(({ name }, place) => [name, results(totals + 2 + (place >> 2))[place & 3]])),
    virial: (results) => tensorAt(results, totals),
  };
}

/** From two rows: the diagonal, then xy, xz and yz. */
export function tensorAt(results: Results, row: number): Tensor {
  const [diagonal, rest] = [results(row), results(row + 1)];
  return [diagonal[0], diagonal[1], diagonal[2], rest[0], rest[1], rest[2]];
}
