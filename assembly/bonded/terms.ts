// The rows of `model/forces/bonded/table.ts`, and what the kernels of bonds, angles and torsions share.
// An item is an interaction's type and then the byte offsets of its particles' rows, all u32.

import { sinkOf, tally } from '../common/tally';
import { Walk } from '../pair/walk';

const POLYNOMIAL: usize = 64;
const HARMONICS: usize = POLYNOMIAL + 8 * 12;
const ROW_BYTES: usize = HARMONICS + 16 * 12;


@unmanaged
export class Terms {
  powers: f64;
  harmonics: f64;
  rest: f64;
  curve: f64;
  /** A bond's longest length, or the rest length between an angle's ends; and that spring's stiffness. */
  length: f64;
  stiffness: f64;
  epsilon: f64;
  sigma: f64;
}


@inline
export function termsOf(table: usize, item: usize): Terms {
  return changetype<Terms>(table + load<u32>(item) * ROW_BYTES);
}

/** The polynomial's value and slope at x. */
@inline
export function polynomial(terms: Terms, x: f64): v128 {
  const first = changetype<usize>(terms) + POLYNOMIAL;
  const offset = x - terms.rest;
  let value: f64 = 0;
  let slope: f64 = 0;
  for (let term = first + ((<usize>terms.powers) << 3); term > first;) {
    slope = slope * offset + value;
    value = value * offset + load<f64>((term -= 8));
  }
  return f64x2(value, slope);
}

/** The value and slope of polynomial and Fourier series, at the angle with this cosine and sine. */
export function angularTerms(terms: Terms, cosine: f64, sine: f64): v128 {
  // The polynomial is of the angle's size, and a constant needs no angle at all.
  const powers = polynomial(terms, terms.powers > 1 ? Math.atan2(abs(sine), cosine) : 0);
  let value = f64x2.extract_lane(powers, 0);
  let slope = f64x2.extract_lane(powers, 1) * (sine < 0 ? -1 : 1);
  let cosineN: f64 = 1;
  let sineN: f64 = 0;
  for (let n: f64 = 1, term = changetype<usize>(terms) + HARMONICS; n <= terms.harmonics; n++, term += 16) {
    const turned = cosineN * cosine - sineN * sine;
    sineN = sineN * cosine + cosineN * sine;
    cosineN = turned;
    value += load<f64>(term) * cosineN + load<f64>(term, 8) * sineN;
    slope += n * (load<f64>(term, 8) * cosineN - load<f64>(term) * sineN);
  }
  return f64x2(value, slope);
}

/** Shares an energy and d ⊗ f equally among an item's particles. */
export function tallyItem<T>(
  walk: Walk,
  item: usize,
  members: usize,
  energy: f64,
  dx: f64,
  dy: f64,
  dz: f64,
  fx: f64,
  fy: f64,
  fz: f64,
): void {
  if (walk.sinkStride == 0) members = 1;
  for (let member: usize = 1; member <= members; member++) {
    const sink = sinkOf<T>(walk.sinks, walk.sinkStride, load<u32>(item + (member << 2)));
    tally(sink, 1 / <f64>members, energy, dx, dy, dz, fx, fy, fz);
  }
}
