// An affine map u = M (x - origin) + offset, stored as five rows of four f64: origin, M's three columns, offset.

/** Components 0 and 1 of the image of the point at `point` when `half` is 0; component 2 and a zero when it is 16. */
@inline
function mapHalf(map: usize, point: usize, half: usize): v128 {
  const x = f64x2.sub(v128.load64_splat(point), v128.load64_splat(map));
  const y = f64x2.sub(v128.load64_splat(point, 8), v128.load64_splat(map, 8));
  const z = f64x2.sub(v128.load64_splat(point, 16), v128.load64_splat(map, 16));
  const rows = map + half;
  return f64x2.add(
    f64x2.add(f64x2.mul(x, v128.load(rows, 32)), f64x2.mul(y, v128.load(rows, 64))),
    f64x2.add(f64x2.mul(z, v128.load(rows, 96)), v128.load(rows, 128)),
  );
}


@inline
export function mapXY(map: usize, point: usize): v128 {
  return mapHalf(map, point, 0);
}


@inline
export function mapZ(map: usize, point: usize): v128 {
  return mapHalf(map, point, 16);
}

export const MAP_BYTES: usize = 160;
