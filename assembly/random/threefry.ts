// Threefry-4x32 with 20 rounds (Salmon, Moraes, Dror and Shaw, SC11), on four counters at once.

/** The key's four words, their parity, and the same five again, so that any rotation of them is contiguous. */
const KEY_SCHEDULE: usize = memory.data(40, 16);

export function setRandomKey(key0: u32, key1: u32, key2: u32, key3: u32): void {
  for (let start = KEY_SCHEDULE; start < KEY_SCHEDULE + 40; start += 20) {
    store<u32>(start, key0);
    store<u32>(start, key1, 4);
    store<u32>(start, key2, 8);
    store<u32>(start, key3, 12);
    store<u32>(start, 0x1bd11bda ^ key0 ^ key1 ^ key2 ^ key3, 16);
  }
}


@inline
function mixed(value: v128, bits: i32, partner: v128): v128 {
  return v128.xor(v128.or(i32x4.shl(value, bits), i32x4.shr_u(value, 32 - bits)), partner);
}

/** Four rounds and the key injection after them, on the four vectors at `state`. Eight rotations, two to a round. */
@inline
function fourRounds(
  state: usize,
  injection: u32,
  r0: i32,
  r1: i32,
  r2: i32,
  r3: i32,
  r4: i32,
  r5: i32,
  r6: i32,
  r7: i32,
): void {
  let a = v128.load(state),
    b = v128.load(state, 16),
    c = v128.load(state, 32),
    d = v128.load(state, 48);
  b = mixed(b, r0, (a = i32x4.add(a, b)));
  d = mixed(d, r1, (c = i32x4.add(c, d)));
  d = mixed(d, r2, (a = i32x4.add(a, d)));
  b = mixed(b, r3, (c = i32x4.add(c, b)));
  b = mixed(b, r4, (a = i32x4.add(a, b)));
  d = mixed(d, r5, (c = i32x4.add(c, d)));
  d = mixed(d, r6, (a = i32x4.add(a, d)));
  b = mixed(b, r7, (c = i32x4.add(c, b)));
  injectKey(state, injection, a, b, c, d);
}


@inline
function injectKey(state: usize, injection: u32, a: v128, b: v128, c: v128, d: v128): void {
  const key = KEY_SCHEDULE + (injection << 2);
  v128.store(state, i32x4.add(a, v128.load32_splat(key)));
  v128.store(state, i32x4.add(b, v128.load32_splat(key, 4)), 16);
  v128.store(state, i32x4.add(c, v128.load32_splat(key, 8)), 32);
  v128.store(state, i32x4.add(d, i32x4.splat(load<u32>(key, 12) + injection)), 48);
}

/**
 * Random words for the counters (id, stepLow, stepHigh, other) of `count` ids; `others` may be 0 for none. Each four ids give four vectors:
 * word 0 of each id, then word 1, and so on. Rounds run across all the blocks, which hides their latency.
 */
export function randomWords(ids: usize, count: usize, stepLow: u32, stepHigh: u32, words: usize, others: usize): void {
  const end = words + (((count + 3) & ~3) << 4);
  for (let state = words; state < end; state += 64, ids += 16) {
    const lastWords = others ? v128.load(others + ((state - words) >> 2)) : i32x4.splat(0);
    injectKey(state, 0, v128.load(ids), i32x4.splat(stepLow), i32x4.splat(stepHigh), lastWords);
  }
  for (let injection: u32 = 1; injection <= 5; injection++) {
    if (injection & 1) {
      for (let state = words; state < end; state += 64) fourRounds(state, injection, 10, 26, 11, 21, 13, 27, 23, 5);
    } else {
      for (let state = words; state < end; state += 64) fourRounds(state, injection, 6, 20, 17, 11, 25, 10, 18, 20);
    }
  }
}
