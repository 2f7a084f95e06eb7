import { VECTOR_BYTES, isInGroup, storeVector } from '../common/layout';
import { laneSum } from '../common/vector';
import { numberForType } from './verlet';

/** v = `factor` v + `shift`, where `shift` points at three f64. */
export function scaleVelocities(
  velocity: usize,
  groups: usize,
  mask: u32,
  count: usize,
  factor: f64,
  shift: usize,
): void {
  const scale = f64x2.splat(factor);
  const shiftXY = v128.load(shift);
  const shiftZ = v128.load64_zero(shift, 16);
  for (let index: usize = 0; index < count; index++, velocity += VECTOR_BYTES) {
    if (!isInGroup(groups, index, mask)) continue;
    storeVector(
      velocity,
      f64x2.add(f64x2.mul(v128.load(velocity), scale), shiftXY),
      f64x2.add(f64x2.mul(v128.load64_zero(velocity, 16), scale), shiftZ),
    );
  }
}

/** Multiplies each component of the velocities by its own factor. Returns the change of Σ m v². */
export function scaleComponents(
  velocity: usize,
  type: usize,
  groups: usize,
  mask: u32,
  count: usize,
  masses: usize,
  x: f64,
  y: f64,
  z: f64,
): f64 {
  let change = f64x2.splat(0);
  for (let index: usize = 0; index < count; index++, velocity += VECTOR_BYTES) {
    if (!isInGroup(groups, index, mask)) continue;
    const oldXY = v128.load(velocity);
    const oldZ = v128.load64_zero(velocity, 16);
    const newXY = f64x2.mul(oldXY, f64x2(x, y));
    const newZ = f64x2.mul(oldZ, f64x2.splat(z));
    storeVector(velocity, newXY, newZ);
    const after = f64x2.add(f64x2.mul(newXY, newXY), f64x2.mul(newZ, newZ));
    const before = f64x2.add(f64x2.mul(oldXY, oldXY), f64x2.mul(oldZ, oldZ));
    change = f64x2.add(change, f64x2.mul(numberForType(masses, type, index), f64x2.sub(after, before)));
  }
  return laneSum<f64>(change);
}

/** Writes eleven f64: Σ m v⊗v as xx, yy, zz, xy, xz, yz, then Σ m v, Σ m and the number of particles. */
export function sumMotion(
  velocity: usize,
  type: usize,
  groups: usize,
  mask: u32,
  count: usize,
  masses: usize,
  sums: usize,
): void {
  const zero = f64x2.splat(0);
  let xxYY = zero,
    zzXY = zero,
    xzYZ = zero,
    momentumXY = zero,
    momentumZAndMass = zero;
  let members = 0;
  for (let index: usize = 0; index < count; index++, velocity += VECTOR_BYTES) {
    if (!isInGroup(groups, index, mask)) continue;
    const mass = numberForType(masses, type, index);
    const xy = v128.load(velocity);
    const z = v128.load64_splat(velocity, 16);
    const weightedXY = f64x2.mul(mass, xy);
    const weightedZ = f64x2.mul(mass, z);
    xxYY = f64x2.add(xxYY, f64x2.mul(weightedXY, xy));
    zzXY = f64x2.add(zzXY, f64x2.mul(v128.shuffle<f64>(weightedZ, weightedXY, 0, 2), v128.shuffle<f64>(z, xy, 1, 3)));
    xzYZ = f64x2.add(xzYZ, f64x2.mul(weightedXY, z));
    momentumXY = f64x2.add(momentumXY, weightedXY);
    momentumZAndMass = f64x2.add(momentumZAndMass, v128.shuffle<f64>(weightedZ, mass, 0, 2));
    members++;
  }
  v128.store(sums, xxYY);
  v128.store(sums, zzXY, 16);
  v128.store(sums, xzYZ, 32);
  v128.store(sums, momentumXY, 48);
  v128.store(sums, momentumZAndMass, 64);
  store<f64>(sums, <f64>members, 80);
}
