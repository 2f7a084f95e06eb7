import type { PairTable } from '@shadowbox/model';
import { PARTICLES_PER_CALL, type PairKernel } from '../kernels.ts';
import type { Stage, StageContext } from './stage.ts';

/** Energy and six virial terms, two lanes of f64 each. */
const TOTALS_BYTES = 7 * 16;

export function pairStage(force: PairTable, { domain, neighborhood, blocks }: StageContext): Stage {
  const { kernels, isDouble } = domain;
  const rows = force.entries.map(({ cutoff, coefficients, truncationNumbers }) => [
    cutoff ** 2,
    ...coefficients,
    ...truncationNumbers,
    0,
    0,
  ]);
  const table = blocks.get('table').write(isDouble ? 'f64' : 'f32', rows.flat());
  const range = force.entries.reduce((largest, { cutoff }) => Math.max(largest, cutoff), 0);
  neighborhood.requireShell({ depth: range, isFull: false });

  const isUniform = rows.every((row) => row.every((value, index) => value === rows[0][index]));
  const variant = [
    force.potential,
    isDouble ? 'double' : 'mixed',
    force.truncation === 'plain' ? 'shifted' : force.truncation,
    isUniform ? 'one' : 'many',
  ];
  const kernelFor = (result: string): PairKernel =>
    kernels[`pair_${[...variant, result].join('_').replaceAll('-', '_')}`];
  const loops = { forces: kernelFor('forces'), totals: kernelFor('totals') };
  const totals = blocks.get('totals').reserve(TOTALS_BYTES * domain.partitions.length);
  const totalsOf = (index: number): number => totals + TOTALS_BYTES * (index - domain.partitions[0].index);
  const typeCount = domain.setup.types.length;

  return {
    forces(withTotals) {
      if (withTotals) kernels.fillZero(totals, TOTALS_BYTES * domain.partitions.length);
      if (range === 0) return;
      const loop = withTotals ? loops.totals : loops.forces;
      for (const partition of domain.partitions) {
        const [local, forces, list, ends] = [
          partition.at('$local'),
          partition.at('$force'),
          partition.at('$list'),
          partition.at('$listEnds'),
        ];
        for (let first = 0; first < partition.owned; first += PARTICLES_PER_CALL) {
          loop(
            local,
            forces,
            list,
            ends,
            first,
            Math.min(partition.owned, first + PARTICLES_PER_CALL),
            table,
            typeCount,
            totalsOf(partition.index),
          );
        }
      }
    },
    totals() {
      const [energy, xx, yy, zz, xy, xz, yz] = domain.sum(7, ({ index }) => {
        const lanes = domain.heap.view('f64', totalsOf(index), 14);
        return Array.from({ length: 7 }, (_, term) => lanes[2 * term] + lanes[2 * term + 1]);
      });
      return { energy, virial: [xx, yy, zz, xy, xz, yz] };
    },
  };
}
