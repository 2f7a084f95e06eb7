// One export for each operator of a formula, under its name. Each leaves its result in the first array.
// Operators of one argument are given that array twice.

function onLanes(a: usize, b: usize, count: usize, operate: (a: v128, b: v128) => v128): void {
  for (const end = a + (count << 3); a < end; a += 16, b += 16) v128.store(a, operate(v128.load(a), v128.load(b)));
}

function onValues(a: usize, b: usize, count: usize, operate: (a: f64, b: f64) => f64): void {
  for (const end = a + (count << 3); a < end; a += 8, b += 8) store<f64>(a, operate(load<f64>(a), load<f64>(b)));
}


@inline
function truth(mask: v128): v128 {
  return v128.and(mask, f64x2.splat(1));
}


@inline
function isTrue(values: v128): v128 {
  return f64x2.ne(values, f64x2.splat(0));
}

export function operator_add(a: usize, b: usize, count: usize): void {
  onLanes(a, b, count, (x, y) => f64x2.add(x, y));
}

export function operator_subtract(a: usize, b: usize, count: usize): void {
  onLanes(a, b, count, (x, y) => f64x2.sub(x, y));
}

export function operator_multiply(a: usize, b: usize, count: usize): void {
  onLanes(a, b, count, (x, y) => f64x2.mul(x, y));
}

export function operator_divide(a: usize, b: usize, count: usize): void {
  onLanes(a, b, count, (x, y) => f64x2.div(x, y));
}

export function operator_min(a: usize, b: usize, count: usize): void {
  onLanes(a, b, count, (x, y) => f64x2.min(x, y));
}

export function operator_max(a: usize, b: usize, count: usize): void {
  onLanes(a, b, count, (x, y) => f64x2.max(x, y));
}

export function operator_less(a: usize, b: usize, count: usize): void {
  onLanes(a, b, count, (x, y) => truth(f64x2.lt(x, y)));
}

export function operator_lessOrEqual(a: usize, b: usize, count: usize): void {
  onLanes(a, b, count, (x, y) => truth(f64x2.le(x, y)));
}

export function operator_greater(a: usize, b: usize, count: usize): void {
  onLanes(a, b, count, (x, y) => truth(f64x2.gt(x, y)));
}

export function operator_greaterOrEqual(a: usize, b: usize, count: usize): void {
  onLanes(a, b, count, (x, y) => truth(f64x2.ge(x, y)));
}

export function operator_equal(a: usize, b: usize, count: usize): void {
  onLanes(a, b, count, (x, y) => truth(f64x2.eq(x, y)));
}

export function operator_notEqual(a: usize, b: usize, count: usize): void {
  onLanes(a, b, count, (x, y) => truth(f64x2.ne(x, y)));
}

export function operator_and(a: usize, b: usize, count: usize): void {
  onLanes(a, b, count, (x, y) => truth(v128.and(isTrue(x), isTrue(y))));
}

export function operator_or(a: usize, b: usize, count: usize): void {
  onLanes(a, b, count, (x, y) => truth(v128.or(isTrue(x), isTrue(y))));
}

export function operator_not(a: usize, b: usize, count: usize): void {
  onLanes(a, b, count, (x) => truth(v128.not(isTrue(x))));
}

export function operator_negate(a: usize, b: usize, count: usize): void {
  onLanes(a, b, count, (x) => f64x2.neg(x));
}

export function operator_abs(a: usize, b: usize, count: usize): void {
  onLanes(a, b, count, (x) => f64x2.abs(x));
}

export function operator_sqrt(a: usize, b: usize, count: usize): void {
  onLanes(a, b, count, (x) => f64x2.sqrt(x));
}

export function operator_floor(a: usize, b: usize, count: usize): void {
  onLanes(a, b, count, (x) => f64x2.floor(x));
}

export function operator_ceil(a: usize, b: usize, count: usize): void {
  onLanes(a, b, count, (x) => f64x2.ceil(x));
}

export function operator_remainder(a: usize, b: usize, count: usize): void {
  onValues(a, b, count, (x, y) => x % y);
}

export function operator_power(a: usize, b: usize, count: usize): void {
  onValues(a, b, count, (x, y) => Math.pow(x, y));
}

export function operator_atan2(a: usize, b: usize, count: usize): void {
  onValues(a, b, count, (x, y) => Math.atan2(x, y));
}

export function operator_round(a: usize, b: usize, count: usize): void {
  onValues(a, b, count, (x) => copysign(Math.round(abs(x)), x));
}

export function operator_exp(a: usize, b: usize, count: usize): void {
  onValues(a, b, count, (x) => Math.exp(x));
}

export function operator_log(a: usize, b: usize, count: usize): void {
  onValues(a, b, count, (x) => Math.log(x));
}

export function operator_log10(a: usize, b: usize, count: usize): void {
  onValues(a, b, count, (x) => Math.log10(x));
}

export function operator_sin(a: usize, b: usize, count: usize): void {
  onValues(a, b, count, (x) => Math.sin(x));
}

export function operator_cos(a: usize, b: usize, count: usize): void {
  onValues(a, b, count, (x) => Math.cos(x));
}

export function operator_tan(a: usize, b: usize, count: usize): void {
  onValues(a, b, count, (x) => Math.tan(x));
}

export function operator_asin(a: usize, b: usize, count: usize): void {
  onValues(a, b, count, (x) => Math.asin(x));
}

export function operator_acos(a: usize, b: usize, count: usize): void {
  onValues(a, b, count, (x) => Math.acos(x));
}

export function operator_atan(a: usize, b: usize, count: usize): void {
  onValues(a, b, count, (x) => Math.atan(x));
}

export function operator_tanh(a: usize, b: usize, count: usize): void {
  onValues(a, b, count, (x) => Math.tanh(x));
}

export function operator_if(condition: usize, whenTrue: usize, whenFalse: usize, count: usize): void {
  for (let offset: usize = 0; offset < count << 3; offset += 16) {
    const chosen = isTrue(v128.load(condition + offset));
    v128.store(condition + offset, v128.bitselect(v128.load(whenTrue + offset), v128.load(whenFalse + offset), chosen));
  }
}
