import { AXES, perAxis, reciprocal, type Cell, type Matrix, type Vector } from '@shadowbox/model';

export const MAP_BYTES = 160;

/** The map u[i] = rows[i] · (x - origin) + offset[i], laid out as `assembly/common/affine.ts` wants it. */
export function affineMap(origin: Vector, rows: Matrix, offset: Vector): number[] {
  return [
    ...origin,
    0,
    ...AXES.flatMap((column) => [rows[0][column], rows[1][column], rows[2][column], 0]),
    ...offset,
    0,
  ];
}

/** The rows that turn a displacement into fractions of the cell vectors. In two dimensions the third fraction is always 0. */
export function fractionRows(cell: Cell, dimension: number): Matrix {
  const rows = reciprocal(cell.vectors);
  return perAxis((axis) => (axis < dimension ? rows[axis] : [0, 0, 0]));
}
