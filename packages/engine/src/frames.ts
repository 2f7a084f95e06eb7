import {
  COLUMN_ARRAYS,
  ENERGY_COLUMN,
  FORCE_COLUMN,
  STRESS_COLUMN,
  columnWidth,
  type Column,
  type Columns,
  type PartialBatch,
  type ParticleBatch,
  type ReadOptions,
} from '@shadowbox/model';
import type { Session } from './session.ts';

/** About how many particles are read at a time. Each read looks at every id, so a large system takes larger batches. */
const SMALLEST_BATCH = 2 ** 15;
const MOST_BATCHES = 64;

/** Brings the computed columns that are asked for up to date. */
async function columnsToRead(session: Session, { forces, energies, stresses }: ReadOptions): Promise<Column[]> {
  if (energies || stresses) await session.updateShares();
  else if (forces) await session.updateForces();
  const computed = [forces && FORCE_COLUMN, energies && ENERGY_COLUMN, stresses && STRESS_COLUMN];
  return [...session.configuration.columns, ...computed.flatMap((column) => column || [])];
}

export function emptyBatch(columns: readonly Column[], count: number): ParticleBatch {
  const arrays = columns.map((column) => [column.name, new COLUMN_ARRAYS[column.type](count * columnWidth(column))]);
  return { count, columns: Object.fromEntries(arrays) as Columns };
}

/** Where each id stands among the sorted ids. */
function ranking(parts: readonly PartialBatch[], count: number): (id: number) => number {
  const ids = new Int32Array(count);
  parts.reduce((start, part) => (ids.set(part.columns.id, start), start + part.count), 0);
  const lowest = ids.reduce((a, b) => Math.min(a, b), Infinity);
  if (ids.every((id) => id < lowest + count)) return (id) => id - lowest;
  const ranks = new Map<number, number>();
  ids.sort().forEach((id, rank) => ranks.set(id, rank));
  return (id) => ranks.get(id)!;
}

/** The next particles from `firstId` on, in the order of their ids, and the id to go on from: Infinity after the last. */
export async function readBatch(
  session: Session,
  firstId: number,
  options: ReadOptions,
): Promise<{ batch: ParticleBatch; nextId: number }> {
  const columns = await columnsToRead(session, options);
  const { count: total, largestId } = session.census;
  const span = Math.ceil((Math.max(SMALLEST_BATCH, total / MOST_BATCHES) * largestId) / Math.max(1, total));
  const { batches: parts, nextId } = await session.backend.read(
    columns.map(({ name }) => name),
    firstId,
    firstId + span - 1,
  );
  const batch = emptyBatch(
    columns,
    parts.reduce((sum, { count }) => sum + count, 0),
  );
  const rankOf = ranking(parts, batch.count);
  for (const part of parts) {
    const ranks = (part.columns.id as Int32Array).map(rankOf);
    for (const column of columns) {
      const width = columnWidth(column);
      const source = part.columns[column.name];
      const target = batch.columns[column.name]!;
      for (let row = 0; row < ranks.length; row++) {
        for (let component = 0; component < width; component++)
          target[ranks[row] * width + component] = source[row * width + component];
      }
    }
  }
  return { batch, nextId };
}

export async function readAll(session: Session, options: ReadOptions): Promise<ParticleBatch> {
  const columns = await columnsToRead(session, options);
  const all = emptyBatch(columns, session.census.count);
  for (let firstId = 1, filled = 0; firstId < Infinity;) {
    const { batch, nextId } = await readBatch(session, firstId, options);
    for (const column of columns)
      all.columns[column.name]!.set(batch.columns[column.name]!, filled * columnWidth(column));
    filled += batch.count;
    firstId = nextId;
  }
  return all;
}
