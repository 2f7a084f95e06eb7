import { addForce, apart } from '../common/tally';
import { Walk } from '../pair/walk';
import { polynomial, tallyItem, termsOf } from './terms';

const LOWEST: f64 = 1.0 / 16384;
const CUBE_ROOT_OF_TWO = 1.2599210498948732;

/** The value, and the slope by s, of a curve of `model/forces/spline.ts` in f64. */
@inline
function splineAt(curve: usize, bits: u64, reduced: f64): v128 {
  const s = reinterpret<u64>(max(reduced, LOWEST));
  const terms = curve + ((<usize>((s - reinterpret<u64>(LOWEST)) >> (52 - bits))) << 5);
  const t = reinterpret<f64>(((s << (12 + bits)) >> 12) | reinterpret<u64>(1.0)) - 1;
  const middle = load<f64>(terms, 24) * t + load<f64>(terms, 16);
  const low = middle * t + load<f64>(terms, 8);
  const slope =
    (((load<f64>(terms, 24) * t + middle) * t + low) * <f64>((<u64>1) << bits)) / reinterpret<f64>((s >> 52) << 52);
  return f64x2(low * t + load<f64>(terms) + slope * (reduced - reinterpret<f64>(s)), slope);
}

function addBonds<T>(
  walk: Walk,
  item: usize,
  count: usize,
  table: usize,
  spline: usize,
  curveBytes: usize,
  bits: u64,
): usize {
  const local = walk.local;
  const force = walk.force;
  for (const end = item + 12 * count; item < end; item += 12) {
    const terms = termsOf(table, item);
    const first = load<u32>(item, 4);
    const second = load<u32>(item, 8);
    const dx = apart<T>(local + first, local + second, 0);
    const dy = apart<T>(local + first, local + second, 1);
    const dz = apart<T>(local + first, local + second, 2);
    const square = dx * dx + dy * dy + dz * dz;
    const longest = terms.length * terms.length;
    let energy: f64 = 0;
    let scale: f64 = 0;
    if (longest == 0) {
      const distance = sqrt(square);
      const both = polynomial(terms, distance);
      energy = f64x2.extract_lane(both, 0);
      if (distance > 0) scale = -f64x2.extract_lane(both, 1) / distance;
    } else if (!(square < longest)) {
      return item;
    } else if (terms.curve >= 0) {
      const both = splineAt(spline + <usize>terms.curve * curveBytes, bits, square / longest);
      energy = f64x2.extract_lane(both, 0);
      scale = (-2 * f64x2.extract_lane(both, 1)) / longest;
    } else {
      // FENE and its core. About half of a melt's bonds are in the core's range, so that is a mask and not a branch.
      const area = terms.sigma * terms.sigma;
      const inverses = f64x2.div(f64x2.splat(1), f64x2(longest - square, square));
      const inverse = f64x2.extract_lane(
        v128.and(
          v128.shuffle<f64>(inverses, inverses, 1, 1),
          f64x2.lt(f64x2.splat(square), f64x2.splat(CUBE_ROOT_OF_TWO * area)),
        ),
        0,
      );
      const ratio = area * inverse;
      const sixth = ratio * ratio * ratio;
      scale =
        48 * terms.epsilon * sixth * (sixth - 0.5) * inverse -
        terms.stiffness * longest * f64x2.extract_lane(inverses, 0);
      if (walk.sinks) {
        energy = -0.5 * terms.stiffness * longest * Math.log1p(-square / longest);
        if (sixth > 0) energy += terms.epsilon * (4 * sixth * (sixth - 1) + 1);
      }
    }
    addForce<T>(force + first, scale * dx, scale * dy, scale * dz);
    addForce<T>(force + second, -scale * dx, -scale * dy, -scale * dz);
    if (walk.sinks) tallyItem<T>(walk, item, 2, energy, dx, dy, dz, scale * dx, scale * dy, scale * dz);
  }
  return 0;
}

/** Returns the address of an item that is too long, or 0. */
export function bondForces(
  isDouble: bool,
  walk: Walk,
  items: usize,
  count: usize,
  table: usize,
  spline: usize,
  curveBytes: usize,
  bits: u32,
): usize {
  return isDouble
    ? addBonds<f64>(walk, items, count, table, spline, curveBytes, bits)
    : addBonds<f32>(walk, items, count, table, spline, curveBytes, bits);
}
