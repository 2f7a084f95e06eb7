import { perAxis, reciprocal, type Cell, type Matrix, type Vector } from '@shadowbox/model';

export const MAP_BYTES = 160;

/** The map u[i] = rows[i] · (x - origin) + offset[i], laid out as `assembly/common/affine.ts` wants it. */
export function affineMap(origin: Vector, rows: Matrix, offset: Vector): number[] {
  const [a, b, c] = rows;
  return [
    ...origin,
    0,
    a[0],
    b[0],
    c[0],
    0,
    a[1],
    b[1],
    c[1],
    0,
    a[2],
    b[2],
    c[2],
    0,
    offset[0],
    offset[1],
    offset[2],
    0,
  ];
}

/** The rows that turn a displacement into fractions of the cell vectors. In two dimensions the third fraction is always 0. */
export function fractionRows(cell: Cell, dimension: number): Matrix {
  const rows = reciprocal(cell.vectors);
  return perAxis((axis) => (axis < dimension ? rows[axis] : [0, 0, 0]));
}
