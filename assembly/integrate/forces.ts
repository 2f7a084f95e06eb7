import { VECTOR_BYTES, isInGroup, loadRowXY, loadRowZ, rowShift } from '../common/layout';
import { laneSum } from '../common/vector';

function keep<T>(force: usize, groups: usize, mask: u32, count: usize, x: bool, y: bool, z: bool): void {
  for (let index: usize = 0; index < count; index++, force += 1 << rowShift<T>()) {
    if (!isInGroup(groups, index, mask)) continue;
    if (!x) store<T>(force, 0);
    if (!y) store<T>(force, 0, sizeof<T>());
    if (!z) store<T>(force, 0, 2 * sizeof<T>());
  }
}

/** Clears the components of a group's forces that are not to be kept. */
export function keepForces(
  isDouble: bool,
  force: usize,
  groups: usize,
  mask: u32,
  count: usize,
  x: bool,
  y: bool,
  z: bool,
): void {
  if (isDouble) keep<f64>(force, groups, mask, count, x, y, z);
  else keep<f32>(force, groups, mask, count, x, y, z);
}

function power<T>(velocity: usize, force: usize, groups: usize, mask: u32, count: usize): f64 {
  let sum = f64x2.splat(0);
  for (let index: usize = 0; index < count; index++, velocity += VECTOR_BYTES, force += 1 << rowShift<T>()) {
    if (!isInGroup(groups, index, mask)) continue;
    const alongZ = f64x2.mul(v128.load64_zero(velocity, 16), loadRowZ<T>(force));
    sum = f64x2.add(sum, f64x2.add(f64x2.mul(v128.load(velocity), loadRowXY<T>(force)), alongZ));
  }
  return laneSum<f64>(sum);
}

/** Σ v · F */
export function sumPower(isDouble: bool, velocity: usize, force: usize, groups: usize, mask: u32, count: usize): f64 {
  return isDouble ? power<f64>(velocity, force, groups, mask, count) : power<f32>(velocity, force, groups, mask, count);
}
