import { call, type Expression } from '../formula/tree.ts';
import { Registry } from '../registry.ts';
import { AXES, reciprocal, type Matrix, type Vector } from '../vector.ts';

/** A bound of `null` is no bound. */
type Bounds = readonly [number | null, number | null, number | null];

/** A set of points. Each shape includes its surface. */
export type Region =
  | { kind: 'block'; lower: Bounds; upper: Bounds }
  | { kind: 'sphere'; center: Vector; radius: number }
  /** Endless along `axis`; intersect it with a block to give it ends. */
  | { kind: 'cylinder'; center: Vector; axis: 'x' | 'y' | 'z'; radius: number }
  | { kind: 'prism'; origin: Vector; vectors: Matrix }
  /** The side of a plane that `normal` points to. */
  | { kind: 'half-space'; point: Vector; normal: Vector }
  | { kind: 'union'; regions: readonly Region[] }
  | { kind: 'intersection'; regions: readonly Region[] }
  | { kind: 'outside'; region: Region };

const COORDINATES = ['x', 'y', 'z'];

function offset(point: Vector, axis: number): Expression {
  return call('subtract', { symbol: COORDINATES[axis] }, point[axis]);
}

/** The tree is balanced, so that a union of thousands of shapes is still shallow. */
function fold(operator: 'add' | 'and' | 'or', terms: Expression[], empty: number): Expression {
  if (terms.length < 2) return terms[0] ?? empty;
  const half = Math.ceil(terms.length / 2);
  return call(operator, fold(operator, terms.slice(0, half), empty), fold(operator, terms.slice(half), empty));
}

function projection(point: Vector, direction: Vector): Expression {
  return fold(
    'add',
    AXES.map((axis) => call('multiply', offset(point, axis), direction[axis])),
    0,
  );
}

function between(value: Expression, lower: number | null, upper: number | null): Expression[] {
  return [
    ...(lower === null ? [] : [call('greaterOrEqual', value, lower)]),
    ...(upper === null ? [] : [call('lessOrEqual', value, upper)]),
  ];
}

function near(center: Vector, axes: readonly number[], radius: number): Expression {
  const squares = axes.map((axis) => call('multiply', offset(center, axis), offset(center, axis)));
  return call('lessOrEqual', call('sqrt', fold('add', squares, 0)), radius);
}

const shapes: { [Kind in Region['kind']]: (region: Extract<Region, { kind: Kind }>) => Expression } = {
  block: ({ lower, upper }) =>
    fold(
      'and',
      AXES.flatMap((axis) => between({ symbol: COORDINATES[axis] }, lower[axis], upper[axis])),
      1,
    ),
  sphere: ({ center, radius }) => near(center, AXES, radius),
  cylinder: ({ center, axis, radius }) =>
    near(
      center,
      AXES.filter((other) => COORDINATES[other] !== axis),
      radius,
    ),
  // Fractions are rounded, so a point on a face is given a little room.
  prism: ({ origin, vectors }) =>
    fold(
      'and',
      reciprocal(vectors).flatMap((normal) => between(projection(origin, normal), -1e-12, 1 + 1e-12)),
      1,
    ),
  'half-space': ({ point, normal }) => call('greaterOrEqual', projection(point, normal), 0),
  union: ({ regions }) => fold('or', regions.map(regionFormula), 0),
  intersection: ({ regions }) => fold('and', regions.map(regionFormula), 1),
  outside: ({ region }) => call('not', regionFormula(region)),
};
const registry = new Registry('region', shapes as Record<string, (region: Region) => Expression>);

/** A formula of x, y and z that is 1 inside the region and 0 outside. */
export function regionFormula(region: Region): Expression {
  return registry.get(region.kind)(region);
}
