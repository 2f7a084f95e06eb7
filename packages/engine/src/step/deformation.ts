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
  type Cell,
  type Expression,
  type Moment,
  type StepPart,
} from '@shadowbox/model';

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
