// The steps that read and write. For one that names a column, `second` is its place in the machine's table, and `third` the
// bytes in its rows.

import { BLOCK_ROWS, Machine, Step, operation } from './machine';


@inline
function firstOf(machine: Machine, step: Step): usize {
  return load<u32>(machine.columns + (step.second << 2)) + machine.firstRow * step.third;
}


@inline
function inputOf(machine: Machine, step: Step): usize {
  return machine.inputs + (step.first << 3);
}

export const fill = operation((machine, step) => {
  const value = v128.load64_splat(inputOf(machine, step));
  for (let at = machine.registers + step.target, end = at + 8 * BLOCK_ROWS; at < end; at += 16) v128.store(at, value);
});

enum Reading {
  Plain,
  ByType,
  Membership,
}


@inline
function read<T>(machine: Machine, step: Step, reading: Reading): void {
  const input = reading == Reading.Plain ? 0 : <usize>load<f64>(inputOf(machine, step));
  const stride = step.third;
  let source = firstOf(machine, step);
  for (let at = machine.registers + step.target, end = at + (machine.rows << 3); at < end; at += 8, source += stride) {
    if (reading == Reading.Plain) store<f64>(at, <f64>load<T>(source));
    else if (reading == Reading.ByType) store<f64>(at, load<f64>(input + (load<usize>(source) << 3)));
    else store<f64>(at, <f64>((load<i32>(source) >> (<i32>input)) & 1));
  }
}

export const read_f64 = operation((machine, step) => read<f64>(machine, step, Reading.Plain));
export const read_f32 = operation((machine, step) => read<f32>(machine, step, Reading.Plain));
export const read_i32 = operation((machine, step) => read<i32>(machine, step, Reading.Plain));
/** Of the types' column. The input is the address of an f64 for each type. */
export const readByType = operation((machine, step) => read<i32>(machine, step, Reading.ByType));
/** Of the groups' column. The input is the group's bit. */
export const readMembership = operation((machine, step) => read<i32>(machine, step, Reading.Membership));

/** Stores the chosen rows of the target register, or adds them if `first` is not 0. */
@inline
function write<T>(machine: Machine, step: Step): void {
  const values = machine.registers + step.target;
  const chosen = machine.registers + machine.chosen;
  const stride = step.third;
  const adds = step.first != 0;
  for (let at: usize = 0, end = machine.rows << 3, row = firstOf(machine, step); at < end; at += 8, row += stride) {
    if (load<f64>(chosen + at) != 0) store<T>(row, <T>(load<f64>(values + at) + (adds ? <f64>load<T>(row) : -0.0)));
  }
}

export const write_f64 = operation((machine, step) => write<f64>(machine, step));
export const write_f32 = operation((machine, step) => write<f32>(machine, step));
export const write_i32 = operation((machine, step) => write<i32>(machine, step));

/** `sign` is 0 for a sum, 1 for the largest and -1 for the smallest. */
@inline
function join(sign: i32, a: f64, b: f64): f64 {
  return sign == 0 ? a + b : sign > 0 ? max(a, b) : min(a, b);
}

/** Joins the chosen rows of the target register with each other, and then to the result. */
@inline
function reduce(machine: Machine, step: Step, sign: i32): void {
  const values = machine.registers + step.target;
  const chosen = machine.registers + machine.chosen;
  let result = sign == 0 ? 0.0 : machine.result;
  for (let at: usize = 0, end = machine.rows << 3; at < end; at += 8)
    if (load<f64>(chosen + at) != 0) result = join(sign, result, load<f64>(values + at));
  machine.result = join(sign, machine.result, result);
}

export const reduce_sum = operation((machine, step) => reduce(machine, step, 0));
export const reduce_smallest = operation((machine, step) => reduce(machine, step, -1));
export const reduce_largest = operation((machine, step) => reduce(machine, step, 1));
