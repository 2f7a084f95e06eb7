import { basename } from 'node:path';
import type { Dialect } from '../dialect.ts';
import { Interpreter } from './interpreter.ts';

const NAME = /^in\.|\.(in|lmp|lammps)$/i;
/** Commands that few other inputs start a line with. A run file's keys have a colon after them. */
const TELLING_LINE =
  /^[ \t]*(units|atom_style|boundary|lattice|region|create_box|create_atoms|read_data|pair_style|pair_coeff|thermo|thermo_style|variable|include|fix|run|print)[ \t]+[^\s:=]/gm;

export const lammpsDialect: Dialect = {
  recognize(file, text) {
    const lines = text.match(TELLING_LINE)?.length ?? 0;
    return (NAME.test(basename(file)) ? 0.4 : 0) + 0.2 * Math.min(3, lines);
  },
  run: async (job) => new Interpreter(job).run(),
};
