import {
  AXES,
  SimulationError,
  cellWidths,
  combine,
  determinant,
  dot,
  minus,
  norm,
  perAxis,
  reciprocal,
  scaled,
  type Cell,
  type Expression,
  type Moment,
  type PartOf,
  type StepPart,
} from '@shadowbox/model';
import { IDENTITY } from './barostat.ts';

/** The cell that a `deform` method makes of the present one. */
export function deformedCell(
  name: string,
  part: Extract<StepPart, { part: 'deform' }>,
  { cell, step }: Moment,
  evaluate: (formula: Expression) => number,
): Cell {
  const vectors = perAxis((vector) =>
    perAxis((axis) => {
      const formula = part.vectors[3 * vector + axis];
      return formula === null ? cell.vectors[vector][axis] : evaluate(formula);
    }),
  );
  const growth = determinant(vectors) / determinant(cell.vectors);
  if (growth > 0 && growth < Infinity) return { ...cell, vectors };
  throw new SimulationError(`Step ${step}: "${name}" leaves the cell no volume. Keep its lengths above zero.`, {
    step,
  });
}

/** The most that a change of the cell brings two particles closer that were `radius` apart. */
export function skinUsedBy(before: Cell, after: Cell, remap: boolean, radius: number): number {
  const changes = perAxis((axis) => minus(after.vectors[axis], before.vectors[axis]));
  if (!remap) {
    const widths = cellWidths(before);
    return AXES.reduce((sum: number, axis) => sum + norm(changes[axis]) * Math.ceil(radius / widths[axis]), 0);
  }
  // A distance shrinks by at most its length times the strain's largest stretch, which its Frobenius norm bounds.
  const normals = reciprocal(before.vectors);
  const strain = AXES.map((axis) =>
    combine(
      normals,
      perAxis((vector) => changes[vector][axis]),
    ),
  );
  return radius * Math.sqrt(strain.reduce((sum, row) => sum + dot(row, row), 0));
}

/** An axis's lower and upper face: false if it stays, else the coordinate that it follows only beyond. */
export function wrappedFaces(
  part: PartOf<'shrink-wrap'>,
  { cell, dimension }: Pick<Moment, 'cell' | 'dimension'>,
  axis: number,
): (number | false)[] {
  return [part.lower, part.upper].map((given, side) => {
    const face = axis < dimension && (given?.[axis] ?? cell.boundaries[axis] === 'open');
    return face === true ? [Infinity, -Infinity][side] : face;
  });
}

/** The cell whose faces follow the outermost particles. */
export function wrappedCell(
  part: PartOf<'shrink-wrap'>,
  space: Pick<Moment, 'cell' | 'dimension'>,
  extreme: (kind: 'smallest' | 'largest', axis: number) => number,
): Cell {
  const { cell } = space;
  const faces = perAxis((axis) => {
    const [lower, upper] = wrappedFaces(part, space, axis);
    if (lower === false && upper === false) return undefined;
    const margin = part.margins[axis];
    const low = lower === false ? cell.origin[axis] : Math.min(extreme('smallest', axis) - margin, lower);
    const high =
      upper === false
        ? cell.origin[axis] + cell.vectors[axis][axis]
        : Math.max(extreme('largest', axis) + margin, upper);
    return high > low && Number.isFinite(high - low) ? { low, length: high - low } : undefined;
  });
  return {
    ...cell,
    origin: perAxis((axis) => faces[axis]?.low ?? cell.origin[axis]),
    vectors: perAxis((axis) => (faces[axis] ? scaled(IDENTITY[axis], faces[axis].length) : cell.vectors[axis])),
  };
}
