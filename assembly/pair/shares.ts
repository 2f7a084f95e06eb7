import { tableRow, tableRowsFor } from './table';
import { truncatedEnergy, truncatedForce } from './truncation';
import { Walk, applyPairs, selectPairs } from './walk';

/** A potential with an evaluator, one pair at a time, for each particle's share of energy and virial. */
@inline
export function pairShares<T, P>(
  walk: Walk,
  first: usize,
  last: usize,
  table: usize,
  truncation: i32,
  range: f64,
): void {
  while (first < last) {
    const next = selectPairs<T>(walk, first, last, range * range);
    for (let pair: usize = 0; pair < walk.count; pair++) {
      const rows = tableRowsFor<T>(table, walk.typeCount, walk.local + load<u32>(walk.firsts + (pair << 2)));
      const row = tableRow<T>(rows, walk.local + load<u32>(walk.seconds + (pair << 2)));
      const square = v128.load_splat<T>(walk.squares + pair * sizeof<T>());
      const inRange = v128.lt<T>(square, v128.load_splat<T>(row));
      const a = v128.load_splat<T>(row + sizeof<T>());
      const b = v128.load_splat<T>(row + 2 * sizeof<T>());
      const c = v128.load_splat<T>(row + 3 * sizeof<T>());
      const firstNumber = v128.load_splat<T>(row + 4 * sizeof<T>());
      const secondNumber = v128.load_splat<T>(row + 5 * sizeof<T>());
      const scale = truncatedForce<T, P>(truncation, square, a, b, c, firstNumber, secondNumber);
      const energy = truncatedEnergy<T, P>(truncation, square, a, b, c, firstNumber, secondNumber);
      v128.store(walk.scales + pair * sizeof<T>(), v128.and(scale, inRange));
      v128.store(walk.energies + pair * sizeof<T>(), v128.and(energy, inRange));
    }
    applyPairs<T>(walk, first, next);
    first = next;
  }
}
