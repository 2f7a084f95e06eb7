import {
  rowBytes,
  type Column,
  type ColumnType,
  type EmbeddedAtomTables,
  type EvenTables,
  type TripletTable,
} from '@shadowbox/model';
import { largestOf } from '../../../backend.ts';
import type { Kernels } from '../kernels.ts';
import { FULL_LIST, HALF_LIST, type ListName } from '../lists.ts';
import type { Stage, StageContext } from './stage.ts';
import { Walker } from './walker.ts';

/** Densities are summed back from the shadows, and the embedding's slopes sent out to them. */
export function embeddedAtomStage(force: EmbeddedAtomTables, context: StageContext): Stage {
  const { domain, neighborhood, blocks } = context;
  const { kernels, isDouble } = domain;
  const { elements, embedding } = force;
  const column: Column = { name: '$density', type: isDouble ? 'f64' : 'f32' };
  const describe = (name: string, type: ColumnType, { coefficients, step, intervals }: EvenTables): number[] => [
    blocks.get(name).write(type, coefficients),
    1 / step,
    intervals,
  ];
  const range = largestOf(force.cutoffs);
  const isPure = force.elementCount === 1 && !elements.includes(-1);
  const metal = blocks
    .get('metal')
    .write('f64', [
      ...[range, isPure ? 0 : force.elementCount, blocks.get('elements').write('i32', elements)],
      typeof embedding === 'number' ? embedding : 0,
      ...describe('densities', column.type, force.densities),
      ...describe('pairs', column.type, force.pairs),
      ...(typeof embedding === 'number' ? [0, 0, 0] : describe('embedding', 'f64', embedding)),
    ]);
  const walker = new Walker(context);
  const pass = (kernel: Kernels['embedAtoms'], lists: readonly ListName[]): void => {
    for (const list of lists)
      walker.forEach(list, (walk, first, last, partition) =>
        kernel(isDouble, walk, first, last, metal, partition.at(column.name)),
      );
  };
  return {
    forces(demand) {
      walker.begin(demand);
      if (range === 0) return;
      for (const partition of domain.partitions) {
        const bytes = partition.rows * rowBytes(column);
        kernels.fillZero(partition.get(column.name).reserve(bytes), bytes);
      }
      pass(kernels.sumDensities, neighborhood.partners.lists);
      neighborhood.shadows.collect(column);
      pass(kernels.embedAtoms, [HALF_LIST]);
      neighborhood.shadows.spread(column);
      pass(kernels.embeddedForces, neighborhood.partners.lists);
    },
    totals: () => walker.totals(),
  };
}

export function tripletStage(force: TripletTable, context: StageContext): Stage {
  const { kernels, isDouble } = context.domain;
  const kernel = force.potential === 'tersoff' ? kernels.tersoff : kernels.stillingerWeber;
  const table = context.blocks.get('table').write('f64', force.rows.flat());
  const elements = context.blocks.get('elements').write('i32', force.elements);
  const walker = new Walker(context);
  return {
    forces(demand) {
      walker.begin(demand);
      if (force.fullCutoff === 0) return;
      walker.forEach(FULL_LIST, (walk, first, last) =>
        kernel(isDouble, walk, first, last, table, elements, force.elementCount, force.fullCutoff),
      );
    },
    totals: () => walker.totals(),
  };
}
