// Energies as functions of a distance, from formulas and from tables of points.
import { InputError } from '../errors.ts';
import { derivative, substitute } from '../formula/calculus.ts';
import { compileFormula } from '../formula/evaluate.ts';
import type { Formula } from '../formula/tree.ts';

export interface Curve {
  energy(distance: number): number;
  /** du/dr */
  slope(distance: number): number;
}

/** `formula` names the distance `r`, and otherwise only the parameters. */
export function formulaCurve(formula: Formula, parameters: Readonly<Record<string, number>>): Curve {
  const expression = substitute(formula, parameters);
  let present = 0;
  const [energy, slope] = [expression, derivative(expression, ['r'])].map((tree) => {
    const evaluate = compileFormula(tree, () => () => present);
    return (distance: number): number => {
      present = distance;
      return evaluate();
    };
  });
  return { energy, slope };
}

/** A potential given point by point. */
export interface PointTable {
  /** Increasing. */
  distances: readonly number[];
  energies: readonly number[];
  /** -du/dr. If given, these are interpolated, and the energy is their integral from the last point. */
  forces?: readonly number[];
}

/** Second derivatives of the cubic spline through the points whose slope at each end is that of a parabola there. */
function curvatures(x: readonly number[], y: readonly number[]): number[] {
  const last = x.length - 1;
  const chord = (index: number): number => (y[index + 1] - y[index]) / (x[index + 1] - x[index]);
  const [upper, right] = [[-1], [0]];
  for (let index = 1; index < last; index++) {
    const [before, after] = [x[index] - x[index - 1], x[index + 1] - x[index]];
    const pivot = 2 * (before + after) - before * upper[index - 1];
    upper[index] = after / pivot;
    right[index] = (6 * (chord(index) - chord(index - 1)) - before * right[index - 1]) / pivot;
  }
  const result = new Array<number>(x.length);
  result[last] = right[last - 1] / (1 + upper[last - 1]);
  for (let index = last - 1; index >= 0; index--) result[index] = right[index] - upper[index] * result[index + 1];
  return result;
}

/** Pairs may come this much closer than a table's first point; nearer ones have no energy, and end the run. */
const GRACE = 0.95;

export function pointCurve({ distances, energies, forces }: PointTable): Curve {
  for (const [key, values] of Object.entries({ energies, forces })) {
    if (values && values.length !== distances.length)
      throw new InputError(`Expected ${distances.length} numbers, one for each distance.`, { path: [key] });
  }
  const falling = distances.findIndex((distance, index) => index > 0 && distance <= distances[index - 1]);
  if (falling >= 0) throw new InputError('Distances must increase.', { path: ['distances', falling] });
  const values = forces?.map((force) => -force) ?? energies;
  const bends = curvatures(distances, values);
  // Each piece is a polynomial in the distance from its first point.
  const pieces = distances.slice(1).map((end, index) => {
    const width = end - distances[index];
    const slope = (values[index + 1] - values[index]) / width - (width * (2 * bends[index] + bends[index + 1])) / 6;
    const cubic = [values[index], slope, bends[index] / 2, (bends[index + 1] - bends[index]) / (6 * width)];
    return forces ? [0, ...cubic.map((term, power) => term / (power + 1))] : cubic;
  });
  const valueOf = (terms: number[], offset: number): number => terms.reduceRight((sum, term) => sum * offset + term);
  for (let index = pieces.length - 1; forces && index >= 0; index--) {
    const end = pieces[index + 1]?.[0] ?? energies.at(-1)!;
    pieces[index][0] = end - valueOf(pieces[index], distances[index + 1] - distances[index]);
  }
  const slopes = pieces.map((terms) => terms.slice(1).map((term, power) => term * (power + 1)));
  const lookUp = (polynomials: number[][]) => (distance: number) => {
    let [low, high] = [0, pieces.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (distances[middle] <= distance) low = middle;
      else high = middle - 1;
    }
    return distance < GRACE * distances[0] ? NaN : valueOf(polynomials[low], distance - distances[low]);
  };
  return { energy: lookUp(pieces), slope: lookUp(slopes) };
}

/** To about 1e-14: by its Taylor series near zero, and beyond by its continued fraction. */
export function complementaryError(x: number): number {
  const gaussian = Math.exp(-x * x) / Math.sqrt(Math.PI);
  if (x > 1.5) {
    let fraction = x;
    for (let term = 100; term >= 1; term--) fraction = x + term / 2 / fraction;
    return gaussian / fraction;
  }
  let sum = 0;
  for (let term = x, index = 1; index <= 30; term *= (2 * x * x) / (2 * index++ + 1)) sum += term;
  return 1 - 2 * gaussian * sum;
}
