// One step for each operator of a formula, under its name. Operators of one argument are given its register twice.

import { Machine, Step, operation } from './machine';


@inline
function onLanes(machine: Machine, step: Step, operator: Lanes): void {
  const target = machine.registers + step.target;
  const first = machine.registers + step.first;
  const second = machine.registers + step.second;
  for (let at: usize = 0, end = machine.rows << 3; at < end; at += 16)
    v128.store(target + at, operate(operator, v128.load(first + at), v128.load(second + at)));
}

function onValues(machine: Machine, step: Step, operate: (a: f64, b: f64) => f64): void {
  for (let at = machine.registers, end = at + (machine.rows << 3); at < end; at += 8)
    store<f64>(at + step.target, operate(load<f64>(at + step.first), load<f64>(at + step.second)));
}


@inline
function truth(mask: v128): v128 {
  return v128.and(mask, f64x2.splat(1));
}


@inline
function isTrue(values: v128): v128 {
  return f64x2.ne(values, f64x2.splat(0));
}

/** Halves go away from zero. Twice the fraction is exact, and is cut to 0 or ±1. */
@inline
function rounded(values: v128): v128 {
  const whole = f64x2.trunc(values);
  const fraction = f64x2.sub(values, whole);
  const carry = f64x2.trunc(f64x2.add(fraction, fraction));
  return v128.bitselect(f64x2.add(whole, carry), whole, f64x2.gt(f64x2.abs(carry), f64x2.splat(0)));
}

/** The operators that have vector instructions. A closure would be called for every vector; a constant is compiled away. */
enum Lanes {
  Add,
  Subtract,
  Multiply,
  Divide,
  Min,
  Max,
  Less,
  LessOrEqual,
  Greater,
  GreaterOrEqual,
  Equal,
  NotEqual,
  And,
  Or,
  Not,
  Negate,
  Abs,
  Sqrt,
  Floor,
  Ceil,
  Round,
}


@inline
function operate(operator: Lanes, x: v128, y: v128): v128 {
  if (operator == Lanes.Add) return f64x2.add(x, y);
  if (operator == Lanes.Subtract) return f64x2.sub(x, y);
  if (operator == Lanes.Multiply) return f64x2.mul(x, y);
  if (operator == Lanes.Divide) return f64x2.div(x, y);
  if (operator == Lanes.Min) return f64x2.min(x, y);
  if (operator == Lanes.Max) return f64x2.max(x, y);
  if (operator == Lanes.Less) return truth(f64x2.lt(x, y));
  if (operator == Lanes.LessOrEqual) return truth(f64x2.le(x, y));
  if (operator == Lanes.Greater) return truth(f64x2.gt(x, y));
  if (operator == Lanes.GreaterOrEqual) return truth(f64x2.ge(x, y));
  if (operator == Lanes.Equal) return truth(f64x2.eq(x, y));
  if (operator == Lanes.NotEqual) return truth(f64x2.ne(x, y));
  if (operator == Lanes.And) return truth(v128.and(isTrue(x), isTrue(y)));
  if (operator == Lanes.Or) return truth(v128.or(isTrue(x), isTrue(y)));
  if (operator == Lanes.Not) return truth(v128.not(isTrue(x)));
  if (operator == Lanes.Negate) return f64x2.neg(x);
  if (operator == Lanes.Abs) return f64x2.abs(x);
  if (operator == Lanes.Sqrt) return f64x2.sqrt(x);
  if (operator == Lanes.Floor) return f64x2.floor(x);
  if (operator == Lanes.Ceil) return f64x2.ceil(x);
  return rounded(x);
}

export const operator_add = operation((machine, step) => onLanes(machine, step, Lanes.Add));
export const operator_subtract = operation((machine, step) => onLanes(machine, step, Lanes.Subtract));
export const operator_multiply = operation((machine, step) => onLanes(machine, step, Lanes.Multiply));
export const operator_divide = operation((machine, step) => onLanes(machine, step, Lanes.Divide));
export const operator_min = operation((machine, step) => onLanes(machine, step, Lanes.Min));
export const operator_max = operation((machine, step) => onLanes(machine, step, Lanes.Max));
export const operator_less = operation((machine, step) => onLanes(machine, step, Lanes.Less));
export const operator_lessOrEqual = operation((machine, step) => onLanes(machine, step, Lanes.LessOrEqual));
export const operator_greater = operation((machine, step) => onLanes(machine, step, Lanes.Greater));
export const operator_greaterOrEqual = operation((machine, step) => onLanes(machine, step, Lanes.GreaterOrEqual));
export const operator_equal = operation((machine, step) => onLanes(machine, step, Lanes.Equal));
export const operator_notEqual = operation((machine, step) => onLanes(machine, step, Lanes.NotEqual));
export const operator_and = operation((machine, step) => onLanes(machine, step, Lanes.And));
export const operator_or = operation((machine, step) => onLanes(machine, step, Lanes.Or));
export const operator_not = operation((machine, step) => onLanes(machine, step, Lanes.Not));
export const operator_negate = operation((machine, step) => onLanes(machine, step, Lanes.Negate));
export const operator_abs = operation((machine, step) => onLanes(machine, step, Lanes.Abs));
export const operator_sqrt = operation((machine, step) => onLanes(machine, step, Lanes.Sqrt));
export const operator_floor = operation((machine, step) => onLanes(machine, step, Lanes.Floor));
export const operator_ceil = operation((machine, step) => onLanes(machine, step, Lanes.Ceil));
export const operator_remainder = operation((machine, step) => onValues(machine, step, (x, y) => x % y));
export const operator_power = operation((machine, step) => onValues(machine, step, (x, y) => Math.pow(x, y)));
export const operator_atan2 = operation((machine, step) => onValues(machine, step, (x, y) => Math.atan2(x, y)));
export const operator_round = operation((machine, step) => onLanes(machine, step, Lanes.Round));
export const operator_exp = operation((machine, step) => onValues(machine, step, (x) => Math.exp(x)));
export const operator_log = operation((machine, step) => onValues(machine, step, (x) => Math.log(x)));
export const operator_log10 = operation((machine, step) => onValues(machine, step, (x) => Math.log10(x)));
export const operator_sin = operation((machine, step) => onValues(machine, step, (x) => Math.sin(x)));
export const operator_cos = operation((machine, step) => onValues(machine, step, (x) => Math.cos(x)));
export const operator_tan = operation((machine, step) => onValues(machine, step, (x) => Math.tan(x)));
export const operator_asin = operation((machine, step) => onValues(machine, step, (x) => Math.asin(x)));
export const operator_acos = operation((machine, step) => onValues(machine, step, (x) => Math.acos(x)));
export const operator_atan = operation((machine, step) => onValues(machine, step, (x) => Math.atan(x)));
export const operator_tanh = operation((machine, step) => onValues(machine, step, (x) => Math.tanh(x)));

export const operator_if = operation((machine, step) => {
  for (let at = machine.registers, end = at + (machine.rows << 3); at < end; at += 16) {
    const holds = isTrue(v128.load(at + step.first));
    v128.store(at + step.target, v128.bitselect(v128.load(at + step.second), v128.load(at + step.third), holds));
  }
});
