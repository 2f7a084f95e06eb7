// How particles lie in memory. `T` is the precision of the forces: f32 (mixed) or f64 (double).
//
//   position, velocity   3 f64
//   local                4 T: x, y, z from the partition's centre, then the type
//   force                4 T: x, y, z, and a lane of no meaning
//
// A partition's own particles come first, then one dummy row, then its shadows.

import { narrow } from './vector';

export const VECTOR_BYTES: usize = 24;

/**
 * The type lane holds these bits plus the type. As an f32 that is 2^23 + type, so the kernels can subtract whole rows
 * without ever making a denormal number, which some processors take a hundred cycles over.
 */
export const TYPE_BIAS: u32 = 0x4b000000;

/**
 * Where dummies sit. In f32 its square is infinite, so inverse powers of a dummy's distance are exactly zero; a nearer
 * one makes them underflow, which slows the force loop by a quarter.
 */
export const FAR_AWAY: f32 = 1e20;

/** log2 of the bytes in a `local` or `force` row. */
@inline
export function rowShift<T>(): usize {
  return sizeof<T>() == 4 ? 4 : 5;
}


@inline
export function typeBitsOf<T>(row: usize): u32 {
  return load<u32>(row, 3 * sizeof<T>());
}

/** x and y of a row, as f64. */
@inline
export function loadRowXY<T>(row: usize): v128 {
  return sizeof<T>() == 4 ? f64x2.promote_low_f32x4(v128.load64_zero(row)) : v128.load(row);
}

/** z of a row and a zero, as f64. */
@inline
export function loadRowZ<T>(row: usize): v128 {
  return sizeof<T>() == 4 ? f64x2.promote_low_f32x4(v128.load32_zero(row, 8)) : v128.load64_zero(row, 16);
}


@inline
export function storeLocalRow<T>(row: usize, xy: v128, z: v128, type: u32): void {
  if (sizeof<T>() == 4) {
    v128.store(row, i32x4.replace_lane(narrow(xy, z), 3, TYPE_BIAS + type));
  } else {
    v128.store(row, xy);
    v128.store(row, i32x4.replace_lane(z, 2, TYPE_BIAS + type), 16);
  }
}


@inline
export function storeVector(address: usize, xy: v128, z: v128): void {
  v128.store(address, xy);
  v128.store64_lane(address, z, 0, 16);
}

/** A mask of 0 stands for all particles, and spares reading the column. */
@inline
export function isInGroup(groups: usize, index: usize, mask: u32): bool {
  return mask == 0 || (load<u32>(groups + (index << 2)) & mask) != 0;
}
