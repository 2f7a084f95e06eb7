// Tables indexed by type hold one f64 each. `kicks` is Δt / 2m, in the run's units.

import { VECTOR_BYTES, isInGroup, loadRowXY, loadRowZ, rowShift, storeVector } from '../common/layout';


@inline
export function numberForType(table: usize, type: usize, index: usize): v128 {
  return v128.load64_splat(table + (load<u32>(type + (index << 2)) << 3));
}


@inline
function kickAndMove<T>(
  moves: bool,
  position: usize,
  velocity: usize,
  force: usize,
  type: usize,
  groups: usize,
  mask: u32,
  count: usize,
  kicks: usize,
  duration: f64,
): void {
  const time = f64x2.splat(duration);
  for (let index: usize = 0; index < count; index++) {
    if (!isInGroup(groups, index, mask)) continue;
    const kick = numberForType(kicks, type, index);
    const row = force + (index << rowShift<T>());
    const motion = velocity + index * VECTOR_BYTES;
    const xy = f64x2.add(v128.load(motion), f64x2.mul(kick, loadRowXY<T>(row)));
    const z = f64x2.add(v128.load64_zero(motion, 16), f64x2.mul(kick, loadRowZ<T>(row)));
    storeVector(motion, xy, z);
    if (moves) move(position + index * VECTOR_BYTES, xy, z, time);
  }
}


@inline
function move(point: usize, velocityXY: v128, velocityZ: v128, time: v128): void {
  storeVector(
    point,
    f64x2.add(v128.load(point), f64x2.mul(time, velocityXY)),
    f64x2.add(v128.load64_zero(point, 16), f64x2.mul(time, velocityZ)),
  );
}

/** v += (Δt / 2m) F, then x += v `duration`. */
export function kickAndDrift(
  isDouble: bool,
  position: usize,
  velocity: usize,
  force: usize,
  type: usize,
  groups: usize,
  mask: u32,
  count: usize,
  kicks: usize,
  duration: f64,
): void {
  if (isDouble) kickAndMove<f64>(true, position, velocity, force, type, groups, mask, count, kicks, duration);
  else kickAndMove<f32>(true, position, velocity, force, type, groups, mask, count, kicks, duration);
}

/** v += (Δt / 2m) F */
export function kick(
  isDouble: bool,
  velocity: usize,
  force: usize,
  type: usize,
  groups: usize,
  mask: u32,
  count: usize,
  kicks: usize,
): void {
  if (isDouble) kickAndMove<f64>(false, 0, velocity, force, type, groups, mask, count, kicks, 0);
  else kickAndMove<f32>(false, 0, velocity, force, type, groups, mask, count, kicks, 0);
}

/** x += v `duration` */
export function drift(position: usize, velocity: usize, groups: usize, mask: u32, count: usize, duration: f64): void {
  const time = f64x2.splat(duration);
  for (let index: usize = 0; index < count; index++) {
    if (!isInGroup(groups, index, mask)) continue;
    const motion = velocity + index * VECTOR_BYTES;
    move(position + index * VECTOR_BYTES, v128.load(motion), v128.load64_zero(motion, 16), time);
  }
}
