// What c_ID and f_ID stand for.
import { InputError, type Expression } from '@shadowbox/model';
import { named } from '../system/named.ts';
import type { State } from '../system/state.ts';
import type { Compute } from './computes.ts';

export const REFERENCE = /^([cfv]_[^[\]]+)(?:\[(\d+)\])?$/;

export function sourceOf(name: string, state: State): Compute {
  const id = name.slice(2);
  const source = name.startsWith('c_') ? named('compute', state.computes, id) : named('fix', state.fixes, id).values;
  if (!source) throw new InputError(`The fix "${id}" has no value to show.`);
  return source;
}

function checkIndex(name: string, index: number, length: number): void {
  if (!(index >= 1 && index <= length))
    throw new InputError(`Expected an index of ${name} from 1 to ${length}, found ${index}.`);
}

/** What `c_ID` or `f_ID` names, once it is known to have this index. */
export function findReference(name: string, index: number | undefined, state: State): Compute {
  const compute = sourceOf(name, state);
  if (compute.perAtom)
    throw new InputError(`"${name}" has a value for each atom. Make one number of it with compute reduce.`);
  if (index === undefined && !compute.scalar)
    throw new InputError(`"${name}" is a vector. Add an index, as in ${name}[1].`);
  if (index === undefined) return compute;
  if (!compute.vector) throw new InputError(`"${name}" gives one number here, and no vector.`);
  checkIndex(name, index, compute.length!);
  return compute;
}

export async function referenceValue(compute: Compute, index: number | undefined): Promise<number> {
  return index === undefined ? compute.scalar!() : (await compute.vector!())[index - 1];
}

export function isExtensive({ extensive }: Compute, index: number | undefined): boolean {
  if (Array.isArray(extensive)) return extensive[index! - 1];
  return extensive === 'both' || extensive === (index === undefined ? 'scalar' : 'vector');
}

/** The formula for one column of a compute that has values for each atom. */
export function atomReference(name: string, column: number | undefined, state: State): Expression {
  const { perAtom, length } = sourceOf(name, state);
  if (!perAtom) throw new InputError(`"${name}" has no value for each atom. Name a compute such as pe/atom.`);
  if ((column === undefined) !== (length === undefined))
    throw new InputError(
      `"${name}" has ${length ? `${length} columns. Add an index` : 'one value for each atom. Drop the index'}.`,
    );
  if (column !== undefined) checkIndex(name, column, length!);
  return perAtom()[(column ?? 1) - 1];
}

/** A word as it is, or the several that a range such as `c_p[*]` stands for. */
export function readReferences(text: string, state: State): string[] {
  const range = /^([cf]_.+)\[(\d*)\*(\d*)\]$/.exec(text);
  if (!range) return [text];
  const { length } = sourceOf(range[1], state);
  if (length === undefined) throw new InputError(`"${range[1]}" gives one number here, and no vector.`);
  const [first, last] = [Number(range[2] || 1), Number(range[3] || length)];
  checkIndex(range[1], last, length);
  checkIndex(range[1], first, last);
  return Array.from({ length: last - first + 1 }, (_, offset) => `${range[1]}[${first + offset}]`);
}
