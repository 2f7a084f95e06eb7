// A pair force's table has a row of eight `T` for each pair of types:
//   cutoff², the potential's a, b and c, the truncation's two numbers, and two of padding.
// Its totals are seven pairs of f64, each pair to be added up: energy, then the virial's xx, yy, zz, xy, xz, yz.

import { TYPE_BIAS, rowShift, typeBitsOf } from '../common/layout';
import { widenedPairSum } from '../common/vector';


@inline
function tableRowShift<T>(): usize {
  return rowShift<T>() + 1;
}

/** An address from which `tableRow` finds the row for the particle at `row` and any other. */
@inline
export function tableRowsFor<T>(table: usize, typeCount: u32, row: usize): usize {
  return table + (((typeBitsOf<T>(row) - TYPE_BIAS) * typeCount - TYPE_BIAS) << tableRowShift<T>());
}


@inline
export function tableRow<T>(rows: usize, other: usize): usize {
  return rows + (typeBitsOf<T>(other) << tableRowShift<T>());
}


@inline
function addToTotal<T>(totals: usize, term: usize, lanes: v128): void {
  const address = totals + (term << 4);
  v128.store(address, f64x2.add(v128.load(address), widenedPairSum<T>(lanes)));
}

/** One particle's sums join the f64 totals, so f32 never adds up more than a few dozen terms. */
@inline
export function addToTotals<T>(
  totals: usize,
  energy: v128,
  xx: v128,
  yy: v128,
  zz: v128,
  xy: v128,
  xz: v128,
  yz: v128,
): void {
  addToTotal<T>(totals, 0, energy);
  addToTotal<T>(totals, 1, xx);
  addToTotal<T>(totals, 2, yy);
  addToTotal<T>(totals, 3, zz);
  addToTotal<T>(totals, 4, xy);
  addToTotal<T>(totals, 5, xz);
  addToTotal<T>(totals, 6, yz);
}
