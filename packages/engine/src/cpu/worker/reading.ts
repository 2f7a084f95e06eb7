import { COLUMN_ARRAYS, COMPUTED_COLUMNS, columnWidth, componentNames, type PartialBatch } from '@shadowbox/model';
import { findComponent } from './components.ts';
import type { Domain } from './domain.ts';

/** Copies this worker's particles with ids from `firstId` to `lastId`, and finds its lowest id above them. */
export function readParticles(
  domain: Domain,
  names: readonly string[],
  firstId: number,
  lastId: number,
): { batch: PartialBatch; nextId: number } {
  const { heap, partitions } = domain;
  let nextId = Infinity;
  const rowsByPartition = partitions.map((partition) => {
    const ids = heap.view('i32', partition.at('id'), partition.owned);
    const rows: number[] = [];
    for (let row = 0; row < ids.length; row++) {
      if (ids[row] > lastId) nextId = Math.min(nextId, ids[row]);
      else if (ids[row] >= firstId) rows.push(row);
    }
    return rows;
  });
  const count = rowsByPartition.reduce((sum, rows) => sum + rows.length, 0);
  const batch: PartialBatch = { count, columns: {} };
  for (const name of names) {
    const column = [...domain.setup.columns, ...COMPUTED_COLUMNS].find((each) => each.name === name)!;
    const { column: stored, offset } = findComponent(domain, componentNames(column)[0]);
    const width = columnWidth(column);
    const stride = columnWidth(stored);
    const values = (batch.columns[name] = new COLUMN_ARRAYS[column.type](count * width));
    let next = 0;
    partitions.forEach((partition, place) => {
      const source = heap.view(stored.type, partition.at(stored.name) + offset, partition.owned * stride);
      for (const row of rowsByPartition[place]) {
        for (let component = 0; component < width; component++) values[next++] = source[row * stride + component];
      }
    });
  }
  return { batch, nextId };
}
