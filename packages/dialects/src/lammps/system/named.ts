import { InputError, unknownWord } from '@shadowbox/model';

/** One of the things that a script has defined under a name. */
export function named<Value>(noun: string, values: ReadonlyMap<string, Value>, name: string): Value {
  const value = values.get(name);
  if (value === undefined) throw new InputError(unknownWord(noun, name, values.keys()));
  return value;
}
