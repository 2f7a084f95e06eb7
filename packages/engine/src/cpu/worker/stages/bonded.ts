import { rowBytes, type BondedTable, type SimulationError } from '@shadowbox/model';
import { longBondFailure } from '../../../step/failures.ts';
import type { Address } from '../kernels.ts';
import type { Partition } from '../partition.ts';
import { itemsName } from '../partners.ts';
import type { Stage, StageContext } from './stage.ts';
import { Walker } from './walker.ts';

export function bondedStage({ kind, rows, spline }: BondedTable, context: StageContext): Stage {
  const { domain, blocks } = context;
  const { kernels, isDouble, heap } = domain;
  const table = blocks.get('table').write('f64', rows.flat());
  const curves = spline ? blocks.get('curves').write('f64', spline.coefficients) : 0;
  const walker = new Walker(context);

  const tooLong = (partition: Partition, item: Address): SimulationError => {
    const [type, ...offsets] = heap.view('i32', item, 3);
    const ids = offsets.map(
      (offset) => heap.i32[partition.at('id') / 4 + offset / rowBytes(domain.workingColumn('$local'))],
    );
    return longBondFailure(domain.step, domain.setup.topologyTypes.bonds[type], ids, rows[type]);
  };

  return {
    forces(demand) {
      walker.begin(demand);
      for (const partition of domain.partitions) {
        const [items, count] = [partition.at(itemsName(kind)), partition.itemCounts[kind] ?? 0];
        const walk = walker.walkOf(partition);
        if (kind !== 'bonds') {
          (kind === 'angles' ? kernels.angleForces : kernels.torsionForces)(isDouble, walk, items, count, table);
          continue;
        }
        const item = kernels.bondForces(
          isDouble,
          walk,
          items,
          count,
          table,
          curves,
          32 * (spline?.intervals ?? 0),
          spline?.bits ?? 0,
        );
        if (item === 0) continue;
        if (!domain.isTrial) throw tooLong(partition, item >>> 0);
        heap.view(domain.workingColumn('$force').type, partition.at('$force'), 1)[0] = NaN;
      }
    },
    totals: () => walker.totals(),
  };
}
