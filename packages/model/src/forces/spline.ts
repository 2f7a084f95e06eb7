// Cubic tables over s = (r / length)², with the same number of intervals in each octave of s. A kernel finds its
// interval in the bits of s, with no root and no division, and the relative error of a power law is the same everywhere.
import type { Precision } from '../settings.ts';
import type { Curve } from './curves.ts';

/** Tables start at s = 2^-this, which is at 1/128 of the length. Below that, one that is finite goes on linearly in s. */
export const LOWEST_OCTAVE = 14;

/** The largest error of the force, over its size there plus its largest size in the outer half of the range. */
const TARGETS: Record<Precision, number> = { mixed: 1e-6, double: 1e-9 };
const [FEWEST_BITS, MOST_BITS, MOST_INTERVALS] = [5, 12, 2 ** 21];

export interface SplineRequest {
  curve: Curve;
  /** A distance that falls on a node: where the curve is not smooth, or else its end. */
  length: number;
  end: number;
}

export interface Spline {
  /** An octave has 2^bits intervals. */
  bits: number;
  /** Intervals of each curve. The last lies beyond its end. */
  intervals: number;
  /** Four for each interval: u = c0 + c1 t + c2 t² + c3 t³, with t from 0 to 1. */
  coefficients: Float64Array;
  error: number;
}

/** c0 to c3 of the cubic with these values and slopes at 0 and 1. */
export function hermite(start: number, end: number, startSlope: number, endSlope: number): number[] {
  const rise = end - start;
  return [start, startSlope, 3 * rise - 2 * startSlope - endSlope, startSlope + endSlope - 2 * rise];
}

/** Writes one curve's intervals and returns its error. */
function tabulate({ curve, length, end }: SplineRequest, bits: number, target: Float64Array): number {
  const nodeAt = (index: number): number =>
    2 ** ((index >> bits) - LOWEST_OCTAVE) * (1 + (index % 2 ** bits) / 2 ** bits);
  // Just inside, so that a formula may be singular at its cutoff or change there.
  const distanceAt = (s: number): number => length * Math.sqrt(s) * (1 - 2 ** -51);
  const sampleAt = (s: number): [number, number] => {
    const distance = distanceAt(s);
    return [curve.energy(distance), (curve.slope(distance) * distance) / (2 * s)];
  };
  const outerSlopes = Array.from({ length: 32 }, (_, part) => Math.abs(curve.slope(end * (0.5 + part / 64))));
  const typical = Math.max(...outerSlopes.filter(Number.isFinite), Number.MIN_VALUE);
  let error = 0;
  let [energy, slope] = sampleAt(nodeAt(0));
  for (let index = 0; 4 * index < target.length; index++) {
    const start = nodeAt(index);
    const width = nodeAt(index + 1) - start;
    const isBeyond = start >= (end / length) ** 2;
    const next = isBeyond ? [energy + slope * width, slope] : sampleAt(start + width);
    const terms = hermite(energy, next[0], slope * width, next[1] * width);
    target.set(terms, 4 * index);
    [energy, slope] = next;
    // The slope of such a cubic is furthest off at this t, and at 1 - t.
    const t = 0.21;
    const distance = distanceAt(start + t * width);
    if (isBeyond || distance > end) continue;
    const found = ((terms[1] + t * (2 * terms[2] + 3 * t * terms[3])) * 2 * distance) / (width * length ** 2);
    const exact = curve.slope(distance);
    error = Math.max(error, Math.abs(found - exact) / (Math.abs(exact) + typical) || 0);
  }
  // Where the energy grows without bound, a pair below the table is an overlap and must not pass unseen.
  if (!(Math.abs(curve.energy(length * 1e-9)) < 1e3 * (Math.abs(target[0]) + typical * length))) target.fill(NaN, 0, 4);
  return error;
}

/** Tables just fine enough for the precision, or the finest there are if a curve is not smooth. */
export function makeSpline(requests: readonly SplineRequest[], precision: Precision): Spline {
  const top = Math.max(0, ...requests.map(({ length, end }) => Math.ceil(2 * Math.log2(end / length))));
  const octaves = LOWEST_OCTAVE + top;
  const affordable = Math.floor(Math.log2(MOST_INTERVALS / octaves / Math.max(1, requests.length)));
  const mostBits = Math.max(FEWEST_BITS, Math.min(MOST_BITS, affordable));
  for (let bits = FEWEST_BITS; ;) {
    const intervals = octaves * 2 ** bits + 1;
    const coefficients = new Float64Array(4 * intervals * requests.length);
    const error = requests.reduce((worst, request, place) => {
      const part = coefficients.subarray(4 * intervals * place, 4 * intervals * (place + 1));
      return Math.max(worst, tabulate(request, bits, part));
    }, 0);
    if (error <= TARGETS[precision] || bits === mostBits) return { bits, intervals, coefficients, error };
    // Halving the intervals divides the error by eight.
    bits = Math.min(mostBits, bits + Math.ceil(Math.log2(error / TARGETS[precision]) / 3));
  }
}
