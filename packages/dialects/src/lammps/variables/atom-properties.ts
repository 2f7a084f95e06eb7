import { cellOfBox } from '@shadowbox/formats';
import { AXIS_NAMES, reciprocal, type Expression } from '@shadowbox/model';
import { notKnown } from '../script/arguments.ts';
import type { State } from '../system/state.ts';
import { add, subtract, symbol, times } from './algebra.ts';

/** The values that dumps, `compute property/atom` and `compute reduce` know by name. */
export const ATOM_PROPERTIES = [
  ...['id', 'mol', 'type', 'mass', 'q'],
  ...AXIS_NAMES.flatMap((axis) => [axis, `${axis}s`, `${axis}u`, `i${axis}`, `v${axis}`, `f${axis}`]),
];

export function atomProperty(name: string, state: State): Expression {
  if (!ATOM_PROPERTIES.includes(name))
    throw notKnown(
      'atom property',
      name,
      ATOM_PROPERTIES,
      'proc mu* radius diameter omega* angmom* tq* sp* quat* shape* i_* d_* nbonds',
    );
  if (name === 'type') return add(symbol('type'), 1);
  const column = name === 'q' ? 'charge' : name === 'mol' ? 'molecule' : undefined;
  if (column) state.needColumn(column, `"${name}"`);
  if (!/^.s$/.test(name)) return symbol(column ?? name);
  const { origin, vectors } = cellOfBox(state.box);
  const normal = reciprocal(vectors)['xyz'.indexOf(name[0])];
  return add(...AXIS_NAMES.map((axis, index) => times(normal[index], subtract(symbol(axis), origin[index]))));
}
