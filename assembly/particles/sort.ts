/** Adds one to `counts[key]` for each of `count` keys. */
@inline
export function countKeys(keys: usize, count: usize, counts: usize): void {
  for (const end = keys + (count << 2); keys < end; keys += 4) {
    const slot = counts + (load<u32>(keys) << 2);
    store<u32>(slot, load<u32>(slot) + 1);
  }
}

/** Replaces each count by the sum of those before it, four at a time. Touches up to three words past the end. */
@inline
export function exclusivePrefixSum(counts: usize, length: usize): void {
  const zero = i32x4.splat(0);
  let carry = zero;
  for (const end = counts + (length << 2); counts < end; counts += 16) {
    const own = v128.load(counts);
    let sums = i32x4.add(own, i64x2.shl(own, 32));
    sums = i32x4.add(sums, v128.shuffle<u32>(zero, sums, 0, 0, 5, 5));
    v128.store(counts, i32x4.add(carry, i32x4.sub(sums, own)));
    carry = i32x4.add(carry, v128.shuffle<u32>(sums, sums, 3, 3, 3, 3));
  }
}

/**
 * A stable counting sort. `order` gets the indices 0..count-1 by key, and `starts[key]` to `starts[key + 1]` is where
 * a key's indices lie in it. `starts` has room for `keyCount + 4` words.
 */
export function sortByKey(keys: usize, count: usize, keyCount: usize, starts: usize, order: usize): void {
  memory.fill(starts, 0, (keyCount + 4) << 2);
  // Each key's cursor sits one word up, where it ends as the next key's start.
  const cursors = starts + 4;
  countKeys(keys, count, cursors);
  exclusivePrefixSum(cursors, keyCount);
  for (let index: usize = 0; index < count; index++) {
    const cursor = cursors + (load<u32>(keys + (index << 2)) << 2);
    const place = load<u32>(cursor);
    store<u32>(order + (place << 2), <u32>index);
    store<u32>(cursor, place + 1);
  }
}


@inline
function keyThenId(keys: usize, ids: usize, index: u32): u64 {
  return ((<u64>load<u32>(keys + (index << 2))) << 32) | (<u64>load<u32>(ids + (index << 2)));
}

/** Puts runs of equal keys in the order of their ids, so that the result does not depend on the order before. */
export function breakTiesById(order: usize, count: usize, keys: usize, ids: usize): void {
  let largest: u64 = 0;
  for (let place: usize = 0; place < count; place++) {
    let slot = order + (place << 2);
    const index = load<u32>(slot);
    const rank = keyThenId(keys, ids, index);
    if (rank >= largest) {
      largest = rank;
      continue;
    }
    do {
      store<u32>(slot, load<u32>(slot - 4));
      slot -= 4;
    } while (slot > order && keyThenId(keys, ids, load<u32>(slot - 4)) > rank);
    store<u32>(slot, index);
  }
}
