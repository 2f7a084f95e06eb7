import { VECTOR_BYTES, rowShift } from '../common/layout';
import { apart } from '../common/tally';
import { wordsToNormals } from '../random/normal';
import { randomWords } from '../random/threefry';
import { Walk, applyPairs, selectPairs, typeAt } from './walk';

/** One for each pair of types. */
@unmanaged
class Entry {
  cutoff: f64;
  repulsion: f64;
  friction: f64;
  /** sqrt(2 friction kT / Δt) */
  noise: f64;
}

function walkPairs<T>(
  walk: Walk,
  first: usize,
  last: usize,
  entries: usize,
  range: f64,
  weight: f64,
  ids: usize,
  velocities: usize,
  stepLow: u32,
  stepHigh: u32,
): void {
  const local = walk.local;
  const deviates = walk.spare(2);
  while (first < last) {
    const next = selectPairs<T>(walk, first, last, range * range);
    // Both particles of a pair would draw the same deviate: it is keyed by the lower id and then the higher.
    for (let at: usize = 0; at < walk.count << 2; at += 4) {
      const own = load<u32>(ids + ((load<u32>(walk.firsts + at) >> (<u32>rowShift<T>())) << 2));
      const other = load<u32>(ids + ((load<u32>(walk.seconds + at) >> (<u32>rowShift<T>())) << 2));
      store<u32>(walk.spare(0) + at, min(own, other));
      store<u32>(walk.spare(1) + at, max(own, other));
    }
    randomWords(walk.spare(0), walk.count, stepLow, stepHigh, deviates, walk.spare(1));
    wordsToNormals(deviates, walk.count);
    for (let pair: usize = 0; pair < walk.count; pair++) {
      const own = <usize>load<u32>(walk.firsts + (pair << 2));
      const other = <usize>load<u32>(walk.seconds + (pair << 2));
      const place = typeAt<T>(local + own) * walk.typeCount + typeAt<T>(local + other);
      const entry = changetype<Entry>(entries + place * offsetof<Entry>());
      const ownVelocity = velocities + (own >> rowShift<T>()) * VECTOR_BYTES;
      const otherVelocity = velocities + (other >> rowShift<T>()) * VECTOR_BYTES;
      let approach: f64 = 0;
      for (let axis: usize = 0; axis < 3; axis++)
        approach += apart<T>(local + own, local + other, axis) * apart<f64>(ownVelocity, otherVelocity, axis);
      const distance = sqrt(<f64>load<T>(walk.squares + pair * sizeof<T>()));
      const inverse = distance > 0 ? 1 / distance : 0;
      const w = distance < entry.cutoff ? 1 - distance / entry.cutoff : 0;
      const deviate = <f64>load<f32>(deviates + ((pair & ~3) << 4) + ((pair & 3) << 2));
      // The noise goes with the root of the weight, so that it still balances the friction.
      const push =
        weight * (entry.repulsion - entry.friction * w * approach * inverse) +
        sqrt(abs(weight)) * entry.noise * deviate;
      store<T>(walk.scales + pair * sizeof<T>(), <T>(push * w * inverse));
      store<T>(walk.energies + pair * sizeof<T>(), <T>(0.5 * weight * entry.repulsion * entry.cutoff * w * w));
    }
    applyPairs<T>(walk, first, next);
    first = next;
  }
}

/** Dissipative particle dynamics, with noise keyed by `setRandomKey`. Shadows must have their ids and velocities. */
export function dissipativePairs(
  isDouble: bool,
  walk: Walk,
  first: usize,
  last: usize,
  entries: usize,
  range: f64,
  weight: f64,
  ids: usize,
  velocities: usize,
  stepLow: u32,
  stepHigh: u32,
): void {
  if (isDouble) walkPairs<f64>(walk, first, last, entries, range, weight, ids, velocities, stepLow, stepHigh);
  else walkPairs<f32>(walk, first, last, entries, range, weight, ids, velocities, stepLow, stepHigh);
}
