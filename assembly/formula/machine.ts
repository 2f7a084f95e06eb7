// A formula over particles is a list of steps on registers, each of which holds one f64 for every row of a block.
// Blocks are small, so registers stay in the first-level cache, and one in which no particle is chosen is left at once.

export const BLOCK_ROWS: usize = 64;


@unmanaged
export class Step {
  operation: u32;
  /** Byte offsets of registers. Reading and writing steps give the last two their own meaning. */
  target: usize;
  first: usize;
  second: usize;
  third: usize;
}


@unmanaged
export class Machine {
  registers: usize;
  /** The addresses of the columns that steps read and write, and the numbers that they fill registers with. */
  columns: usize;
  inputs: usize;
  /** The register of the selection. */
  chosen: usize;
  /** Steps that are taken once, those that find the selection, and the rest; and where they end. */
  setUp: usize;
  selection: usize;
  body: usize;
  end: usize;
  /** The present block. */
  firstRow: usize;
  rows: usize;
  /** Of a reduction. */
  result: f64;
}

/** The code of an operation. */
export function operation(run: (machine: Machine, step: Step) => void): u32 {
  return run.index;
}


@inline
function take(machine: Machine, step: usize, end: usize): void {
  for (; step < end; step += offsetof<Step>()) call_indirect<void>(load<u32>(step), machine, changetype<Step>(step));
}

export function runFormula(machine: Machine, count: usize): void {
  take(machine, machine.setUp, machine.selection);
  const chosen = machine.registers + machine.chosen;
  for (let first: usize = 0; first < count; first += BLOCK_ROWS) {
    machine.firstRow = first;
    machine.rows = min(BLOCK_ROWS, count - first);
    take(machine, machine.selection, machine.body);
    let row: usize = 0;
    while (row < machine.rows && load<f64>(chosen + (row << 3)) == 0) row++;
    if (row < machine.rows) take(machine, machine.body, machine.end);
  }
}
