// A formula over particles is evaluated one operation at a time, on arrays of one f64 per particle.
// Arrays have room for an even number of values.

import { laneSum } from '../common/vector';

export function fillArray(array: usize, count: usize, value: f64): void {
  for (const end = array + (count << 3); array < end; array += 16) v128.store(array, f64x2.splat(value));
}


@inline
function read<T>(array: usize, count: usize, source: usize, rowBytes: usize): void {
  for (const end = array + (count << 3); array < end; array += 8, source += rowBytes)
    store<f64>(array, <f64>load<T>(source));
}

/** Stores, or adds, each value whose entry in `chosen` is not zero. */
@inline
function write<T>(array: usize, count: usize, target: usize, rowBytes: usize, chosen: usize, adds: bool): void {
  for (let offset: usize = 0; offset < count << 3; offset += 8, target += rowBytes) {
    if (load<f64>(chosen + offset) == 0) continue;
    store<T>(target, <T>(load<f64>(array + offset) + (adds ? <f64>load<T>(target) : -0.0)));
  }
}

export function readComponent_f64(array: usize, count: usize, source: usize, rowBytes: usize): void {
  read<f64>(array, count, source, rowBytes);
}

export function readComponent_f32(array: usize, count: usize, source: usize, rowBytes: usize): void {
  read<f32>(array, count, source, rowBytes);
}

export function readComponent_i32(array: usize, count: usize, source: usize, rowBytes: usize): void {
  read<i32>(array, count, source, rowBytes);
}

export function writeComponent_f64(
  array: usize,
  count: usize,
  target: usize,
  rowBytes: usize,
  chosen: usize,
  adds: bool,
): void {
  write<f64>(array, count, target, rowBytes, chosen, adds);
}

export function writeComponent_f32(
  array: usize,
  count: usize,
  target: usize,
  rowBytes: usize,
  chosen: usize,
  adds: bool,
): void {
  write<f32>(array, count, target, rowBytes, chosen, adds);
}

export function writeComponent_i32(
  array: usize,
  count: usize,
  target: usize,
  rowBytes: usize,
  chosen: usize,
  adds: bool,
): void {
  write<i32>(array, count, target, rowBytes, chosen, adds);
}

/** The f64 that `table` holds for each particle's type. */
export function readByType(array: usize, count: usize, type: usize, table: usize): void {
  for (let index: usize = 0; index < count; index++) {
    store<f64>(array + (index << 3), load<f64>(table + (load<u32>(type + (index << 2)) << 3)));
  }
}

/** 1 for each particle with a bit of `mask` set, else 0. */
export function readMembership(array: usize, count: usize, groups: usize, mask: u32): void {
  for (let index: usize = 0; index < count; index++) {
    store<f64>(array + (index << 3), load<u32>(groups + (index << 2)) & mask ? 1 : 0);
  }
}

export function sumArray(array: usize, count: usize): f64 {
  let sums = f64x2.splat(0);
  for (const end = array + ((count & ~1) << 3); array < end; array += 16) sums = f64x2.add(sums, v128.load(array));
  return laneSum<f64>(sums) + (count & 1 ? load<f64>(array) : 0);
}

/** The largest of `sign` times each value, times `sign`: the maximum for 1 and the minimum for -1. */
export function extremeOfArray(array: usize, count: usize, sign: f64): f64 {
  let largest: f64 = -Infinity;
  for (const end = array + (count << 3); array < end; array += 8) largest = max(largest, sign * load<f64>(array));
  return sign * largest;
}
