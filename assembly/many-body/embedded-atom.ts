// Three passes: densities are summed over pairs, each atom is embedded in its own, and then pairs feel both slopes.
// One `T` for each row holds first its density ρ, and then dF/dρ.

import { cubicShift, cubicSlopes } from '../common/cubic';
import { rowShift } from '../common/layout';
import { addTo } from '../common/tally';
import { BLOCK_ENDS, Walk, applyPairs, selectPairs, typeAt } from '../pair/walk';

/** Cubics on an even grid, for several functions in a row. */
@unmanaged
class Tables {
  address: f64;
  inverseStep: f64;
  intervals: f64;
}


@unmanaged
class Metal {
  cutoff: f64;
  /** 0 if all types are one element. */
  elementCount: f64;
  /** The address of an i32 for each type: its element, or -1. */
  elements: f64;
  /** The A of F = -A √ρ, where there are no tables of F. */
  rootFactor: f64;
  // The tables of f(r), r φ(r) and F(ρ) follow.

  @inline tables(index: usize): Tables {
    return changetype<Tables>(changetype<usize>(this) + offsetof<Metal>() + index * offsetof<Tables>());
  }
}

/** In an alloy, which function each pair has: toward its first atom, toward its second, and 1 or 0 for whether at all. */
function describePairs<T>(walk: Walk, metal: Metal): void {
  const elements = <usize>metal.elements;
  const count = <i32>metal.elementCount;
  for (let pair: usize = 0; pair < ((walk.count + 3) & ~3); pair++) {
    const own = load<i32>(elements + (typeAt<T>(walk.local + load<u32>(walk.firsts + (pair << 2))) << 2));
    const other = load<i32>(elements + (typeAt<T>(walk.local + load<u32>(walk.seconds + (pair << 2))) << 2));
    const counts = (own | other) >= 0;
    store<i32>(walk.spare(0) + pair * sizeof<T>(), counts ? other * count + own : 0);
    store<i32>(walk.spare(1) + pair * sizeof<T>(), counts ? own * count + other : 0);
    store<T>(walk.spare(2) + pair * sizeof<T>(), <T>(<i32>counts));
  }
}

/**
 * Looks up the block's distances, which are in `squares`. Values go to `values` and slopes by r to `slopes`. `functions`
 * is an array of `describePairs`, or 0. Past its end a table keeps its last value and slope.
 */
function lookUp<T>(walk: Walk, tables: Tables, functions: usize, values: usize, slopes: usize): void {
  const inverseStep = v128.splat<T>(<T>tables.inverseStep);
  const top = v128.splat<T>(<T>tables.intervals);
  const lastRow = v128.splat<T>(<T>(tables.intervals - 1));
  // Adding this leaves a whole number in the low bits.
  const magic = v128.splat<T>(sizeof<T>() == 4 ? 8388608 : 4503599627370496);
  const base = i32x4.sub(i32x4.splat(<i32>(<u32>tables.address)), i32x4.shl(magic, cubicShift<T>()));
  const intervals = i32x4.splat(<i32>tables.intervals);
  const distances = walk.squares;
  for (let at: usize = 0, end = walk.count * sizeof<T>(); at < end; at += 16) {
    const place = v128.pmin<T>(v128.mul<T>(v128.load(distances + at), inverseStep), top);
    const row = v128.pmin<T>(v128.floor<T>(place), lastRow);
    let rows = v128.add<T>(row, magic);
    if (functions) rows = i32x4.add(rows, i32x4.mul(v128.load(functions + at), intervals));
    const addresses = i32x4.add(i32x4.shl(rows, cubicShift<T>()), base);
    const slope = v128.mul<T>(cubicSlopes<T>(addresses, v128.sub<T>(place, row), values + at), inverseStep);
    if (!functions) {
      v128.store(slopes + at, slope);
      continue;
    }
    const counts = v128.load(walk.spare(2) + at);
    v128.store(slopes + at, v128.mul<T>(slope, counts));
    v128.store(values + at, v128.mul<T>(v128.load(values + at), counts));
  }
}

/** A block with distances in place of squares; f toward the first atoms in spare 3 and 4, toward the second in 5 and 6. */
function selectWithDensities<T>(walk: Walk, first: usize, last: usize, metal: Metal): usize {
  const next = selectPairs<T>(walk, first, last, metal.cutoff * metal.cutoff);
  for (let at = walk.squares, end = at + walk.count * sizeof<T>(); at < end; at += 16)
    v128.store(at, v128.sqrt<T>(v128.load(at)));
  const isAlloy = metal.elementCount > 0;
  if (isAlloy) describePairs<T>(walk, metal);
  lookUp<T>(walk, metal.tables(0), isAlloy ? walk.spare(0) : 0, walk.spare(3), walk.spare(4));
  if (isAlloy) lookUp<T>(walk, metal.tables(0), walk.spare(1), walk.spare(5), walk.spare(6));
  return next;
}

function addDensities<T>(walk: Walk, first: usize, last: usize, metal: Metal, densities: usize): void {
  const seconds = walk.seconds;
  const toSecond = metal.elementCount > 0 ? 2 * walk.stride : 0;
  while (first < last) {
    const next = selectWithDensities<T>(walk, first, last, metal);
    let entry = seconds;
    let values = walk.spare(3);
    for (let index = first; index < next; index++) {
      let sum: T = 0;
      for (const end = seconds + load<u32>(BLOCK_ENDS + ((index - first) << 2)); entry < end; entry += 4) {
        const other = densities + (load<u32>(entry) >> 2);
        store<T>(other, load<T>(other) + load<T>(values + toSecond));
        sum += load<T>(values);
        values += sizeof<T>();
      }
      store<T>(densities + index * sizeof<T>(), load<T>(densities + index * sizeof<T>()) + sum);
    }
    first = next;
  }
}

function embedEach<T>(walk: Walk, first: usize, last: usize, metal: Metal, densities: usize): void {
  const tables = metal.tables(2);
  for (let index = first; index < last; index++) {
    const element = load<i32>(<usize>metal.elements + (typeAt<T>(walk.local + (index << rowShift<T>())) << 2));
    const density = <f64>load<T>(densities + index * sizeof<T>());
    let energy: f64 = 0;
    let slope: f64 = 0;
    if (element >= 0 && tables.intervals > 0) {
      // Beyond the table F goes on in a straight line.
      const place = density * tables.inverseStep;
      const row = place > 0 ? min(floor(place), tables.intervals - 1) : 0;
      const t = min(place - row, 1);
      const terms = <usize>tables.address + ((<usize>(element * tables.intervals + row)) << 5);
      const middle = load<f64>(terms, 24) * t + load<f64>(terms, 16);
      const low = middle * t + load<f64>(terms, 8);
      const slopeByT = (load<f64>(terms, 24) * t + middle) * t + low;
      energy = low * t + load<f64>(terms) + slopeByT * (place - row - t);
      slope = slopeByT * tables.inverseStep;
    } else if (element >= 0 && density > 0) {
      energy = -metal.rootFactor * sqrt(density);
      slope = energy / (2 * density);
    }
    store<T>(densities + index * sizeof<T>(), <T>slope);
    if (walk.sinks) addTo(walk.sinks + index * walk.sinkStride, energy);
  }
}

/** A row's byte offset is four times that of its `T` in a column of single numbers. */
@inline
function gathered<T>(column: usize, offsets: usize): v128 {
  if (sizeof<T>() == 8)
    return v128.load64_lane(
      column + (load<u32>(offsets, 4) >> 2),
      v128.load64_zero(column + (load<u32>(offsets) >> 2)),
      1,
    );
  let lanes = v128.load32_zero(column + (load<u32>(offsets) >> 2));
  lanes = v128.load32_lane(column + (load<u32>(offsets, 4) >> 2), lanes, 1);
  lanes = v128.load32_lane(column + (load<u32>(offsets, 8) >> 2), lanes, 2);
  return v128.load32_lane(column + (load<u32>(offsets, 12) >> 2), lanes, 3);
}

function addForces<T>(walk: Walk, first: usize, last: usize, metal: Metal, slopes: usize): void {
  const isAlloy = metal.elementCount > 0;
  const toFirst = walk.spare(4);
  const toSecond = walk.spare(isAlloy ? 6 : 4);
  const firsts = walk.firsts;
  const seconds = walk.seconds;
  const distances = walk.squares;
  const scales = walk.scales;
  const energies = walk.energies;
  const minusOne = v128.splat<T>(-1);
  while (first < last) {
    const next = selectWithDensities<T>(walk, first, last, metal);
    lookUp<T>(walk, metal.tables(1), isAlloy ? walk.spare(0) : 0, energies, scales);
    for (let at: usize = 0, end = walk.count * sizeof<T>(); at < end; at += 16) {
      const offsets = sizeof<T>() == 4 ? at : at >> 1;
      const minusInverse = v128.div<T>(minusOne, v128.load(distances + at));
      const minusEnergy = v128.mul<T>(v128.load(energies + at), minusInverse);
      // φ' = ((r φ)' - φ) / r
      const minusSlope = v128.mul<T>(v128.add<T>(v128.load(scales + at), minusEnergy), minusInverse);
      const embedding = v128.add<T>(
        v128.mul<T>(gathered<T>(slopes, firsts + offsets), v128.load(toFirst + at)),
        v128.mul<T>(gathered<T>(slopes, seconds + offsets), v128.load(toSecond + at)),
      );
      v128.store(scales + at, v128.mul<T>(v128.sub<T>(embedding, minusSlope), minusInverse));
      v128.store(energies + at, v128.neg<T>(minusEnergy));
    }
    applyPairs<T>(walk, first, next);
    first = next;
  }
}

export function sumDensities(isDouble: bool, walk: Walk, first: usize, last: usize, metal: usize, column: usize): void {
  if (isDouble) addDensities<f64>(walk, first, last, changetype<Metal>(metal), column);
  else addDensities<f32>(walk, first, last, changetype<Metal>(metal), column);
}

/** The tables of F are in f64 for either precision. */
export function embedAtoms(isDouble: bool, walk: Walk, first: usize, last: usize, metal: usize, column: usize): void {
  if (isDouble) embedEach<f64>(walk, first, last, changetype<Metal>(metal), column);
  else embedEach<f32>(walk, first, last, changetype<Metal>(metal), column);
}

export function embeddedForces(
  isDouble: bool,
  walk: Walk,
  first: usize,
  last: usize,
  metal: usize,
  column: usize,
): void {
  if (isDouble) addForces<f64>(walk, first, last, changetype<Metal>(metal), column);
  else addForces<f32>(walk, first, last, changetype<Metal>(metal), column);
}
