import { highHalves, interleaveHigh, interleaveLow, lowHalves } from './vector';

/** log2 of the bytes in a table's row of four `T`. */
@inline
export function cubicShift<T>(): i32 {
  return sizeof<T>() == 4 ? 4 : 5;
}

/**
 * For each lane, c0 + c1 t + c2 t² + c3 t³ from the row whose address is in the lane's low 32 bits.
 * Stores the values at `values`, and returns the slopes by t.
 */
@inline
export function cubicSlopes<T>(rows: v128, t: v128, values: usize): v128 {
  let c0: v128, c1: v128, c2: v128, c3: v128;
  if (sizeof<T>() == 4) {
    const row0 = v128.load(i32x4.extract_lane(rows, 0));
    const row1 = v128.load(i32x4.extract_lane(rows, 1));
    const row2 = v128.load(i32x4.extract_lane(rows, 2));
    const row3 = v128.load(i32x4.extract_lane(rows, 3));
    const low01 = interleaveLow(row0, row1);
    const low23 = interleaveLow(row2, row3);
    const high01 = interleaveHigh(row0, row1);
    const high23 = interleaveHigh(row2, row3);
    c0 = lowHalves(low01, low23);
    c1 = highHalves(low01, low23);
    c2 = lowHalves(high01, high23);
    c3 = highHalves(high01, high23);
  } else {
    const first = <usize>i32x4.extract_lane(rows, 0);
    const second = <usize>i32x4.extract_lane(rows, 2);
    c0 = lowHalves(v128.load(first), v128.load(second));
    c1 = highHalves(v128.load(first), v128.load(second));
    c2 = lowHalves(v128.load(first, 16), v128.load(second, 16));
    c3 = highHalves(v128.load(first, 16), v128.load(second, 16));
  }
  // Horner's rule for the value and the slope together.
  const top = v128.mul<T>(c3, t);
  const middle = v128.add<T>(top, c2);
  const low = v128.add<T>(v128.mul<T>(middle, t), c1);
  v128.store(values, v128.add<T>(v128.mul<T>(low, t), c0));
  return v128.add<T>(v128.mul<T>(v128.add<T>(top, middle), t), low);
}
