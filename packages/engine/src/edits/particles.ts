import {
  InputError,
  LARGEST_ID,
  reciprocal,
  sourceKinds,
  within,
  type AddParticles,
  type ListSource,
  type SourceContext,
} from '@shadowbox/model';
import type { Setup } from '../backend.ts';
import { REACH, wouldBeLost } from '../losses.ts';
import type { Session } from '../session.ts';

async function checkIdsAreNew(session: Session, given: ArrayLike<number>): Promise<void> {
  let ids = Int32Array.from(given).sort();
  if (ids[0] <= session.census.largestId) {
    const { batches } = await session.backend.read(['id'], ids[0], ids[ids.length - 1]);
    const all = new Int32Array(batches.reduce((count, batch) => count + batch.count, ids.length));
    [ids, ...batches.map((batch) => batch.columns.id)].reduce(
      (start, part) => (all.set(part, start), start + part.length),
      0,
    );
    ids = all.sort();
  }
  const repeated = ids.find((id, index) => id === ids[index + 1]);
  if (repeated !== undefined)
    throw new InputError(`Two particles have the id ${repeated}. Give each its own.`, {
      path: ['source', 'columns', 'id'],
    });
}

function checkIsFlat({ columns }: ListSource, firstId: number): void {
  for (const name of ['position', 'velocity']) {
    const values = columns[name] ?? [];
    for (let index = 2; index < values.length; index += 3) {
      if (values[index] === 0) continue;
      const row = (index - 2) / 3;
      const problem = `Particle ${columns.id?.[row] ?? firstId + row} has ${values[index]} as the z of its ${name}. In two dimensions that must be 0.`;
      throw new InputError(problem, { path: ['columns', name, index] });
    }
  }
}

function checkNoneIsLost({ columns }: ListSource, { cell, dimension, firstId }: SourceContext): void {
  const { position } = columns;
  const [x0, y0, z0] = cell.origin;
  reciprocal(cell.vectors)
    .slice(0, dimension)
    .forEach(([a, b, c], axis) => {
      const reach = REACH[cell.boundaries[axis]];
      for (let index = 0; index < position.length; index += 3) {
        const fraction = a * (position[index] - x0) + b * (position[index + 1] - y0) + c * (position[index + 2] - z0);
        if (Math.abs(fraction - 0.5) <= reach) continue;
        const id = columns.id?.[index / 3] ?? firstId + index / 3;
        throw new InputError(wouldBeLost(id, cell.boundaries[axis]), { path: ['columns', 'position', index] });
      }
    });
}

/** Checks a source without making its particles, and returns about how many it has. */
export function checkSource(
  { source }: Pick<AddParticles, 'source'>,
  context: SourceContext & Pick<Setup, 'lostParticles'>,
): number {
  const kind = sourceKinds.get(source.kind);
  kind.check(source, context);
  if (source.kind === 'list' && context.dimension === 2) checkIsFlat(source, context.firstId);
  if (source.kind === 'list' && context.lostParticles === 'error') checkNoneIsLost(source, context);
  return kind.estimateCount(source, context);
}

export async function addParticles(session: Session, edit: Omit<AddParticles, 'kind'>): Promise<void> {
  const { source } = edit;
  const { cell, count, largestId } = session.census;
  const firstId = largestId + 1;
  const added = within(['source'], () => checkSource(edit, { ...session.setup, cell, firstId }));
  const ids = source.kind === 'list' ? source.columns.id : undefined;
  if (ids) await checkIdsAreNew(session, ids);
  else if (largestId + added > LARGEST_ID && count > 0)
    throw new InputError(`The new particles' ids would pass ${LARGEST_ID}, the largest there is.`);
  await session.apply({
    kind: 'add',
    source,
    firstId,
    expectedTotal: Math.max(count + added, edit.expectedTotal ?? 0),
  });
}
