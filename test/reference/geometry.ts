// The reference's own geometry. Nothing in this folder takes a formula from the model or the engine.
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
export const length = (a) => Math.sqrt(dot(a, a));
export const rowOf = (values, row) => [values[3 * row], values[3 * row + 1], values[3 * row + 2]];

/** The sum of the cell's vectors with these weights. */
export const along = ({ vectors: [a, b, c] }, [i, j, k]) => [0, 1, 2].map((x) => i * a[x] + j * b[x] + k * c[x]);

/** The point with these fractional coordinates. */
export const pointAt = (cell, fractions) => along(cell, fractions).map((value, axis) => value + cell.origin[axis]);

export function volumeOf({ vectors: [a, b, c] }, dimension) {
  return Math.abs(dimension === 2 ? cross(a, b)[2] : dot(a, cross(b, c)));
}

/** The rows that turn a displacement into fractions of the cell's vectors. */
export function dualOf({ vectors: [a, b, c] }) {
  const volume = dot(a, cross(b, c));
  return [cross(b, c), cross(c, a), cross(a, b)].map((row) => row.map((value) => value / volume));
}

/** A function that calls `visit(x, y, z, r)` for every periodic image of a displacement that is shorter than `range`. */
export function imageFinder(cell, dimension, range) {
  const dual = dualOf(cell);
  const [a, b, c] = cell.vectors;
  const isPeriodic = cell.boundaries.map((boundary, axis) => boundary === 'periodic' && axis < dimension);
  const reach = dual.map((row) => range * length(row));
  const first = [0, 0, 0];
  const last = [0, 0, 0];
  return (dx, dy, dz, visit) => {
    for (let axis = 0; axis < 3; axis++) {
      if (!isPeriodic[axis]) continue;
      const fraction = dual[axis][0] * dx + dual[axis][1] * dy + dual[axis][2] * dz;
      first[axis] = Math.ceil(-reach[axis] - fraction);
      last[axis] = Math.floor(reach[axis] - fraction);
    }
    for (let i = first[0]; i <= last[0]; i++) {
      for (let j = first[1]; j <= last[1]; j++) {
        for (let k = first[2]; k <= last[2]; k++) {
          const x = dx + i * a[0] + j * b[0] + k * c[0];
          const y = dy + i * a[1] + j * b[1] + k * c[1];
          const z = dz + i * a[2] + j * b[2] + k * c[2];
          const distance = Math.sqrt(x * x + y * y + z * z);
          if (distance < range) visit(x, y, z, distance);
        }
      }
    }
  };
}

/** A frame's positions with the wrapping undone. */
export function unwrapped({ cell, count, columns: { position, image } }) {
  const result = Float64Array.from(position);
  for (let row = 0; row < count; row++)
    along(cell, rowOf(image, row)).forEach((shift, axis) => (result[3 * row + axis] += shift));
  return result;
}
