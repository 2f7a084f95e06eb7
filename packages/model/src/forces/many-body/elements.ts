import * as z from 'zod';
import { InputError, within } from '../../errors.ts';
import { unknownWord } from '../../registry.ts';
import { nameSchema } from '../../schema.ts';
import { typeIndex } from '../../system/sources.ts';
import type { ParticleType } from '../../system/system.ts';
import type { ForceOptions } from '../kind.ts';

export interface ManyBodyOptions extends ForceOptions {
  /**
   * The element of each type; types that are left out feel nothing of this force. Default: the potential's only element,
   * or else the one of the type's own name.
   */
  elements?: Readonly<Record<string, string>>;
}

export const elementsSchema = z
  .record(z.string(), nameSchema)
  .optional()
  .describe('The element of each type; types that are left out feel nothing of this force');

/** For each type, the index of its element among the `known` ones, or -1. */
export function elementsByType(
  { elements }: ManyBodyOptions,
  known: readonly string[],
  types: readonly ParticleType[],
): number[] {
  const indexOf = (element: string, remedy = ''): number => {
    if (known.includes(element)) return known.indexOf(element);
    throw new InputError(`The potential has no such element. ${unknownWord('element', element, known)}${remedy}`);
  };
  if (!elements)
    return types.map(({ name }) =>
      known.length === 1 ? 0 : indexOf(name, ' Map types to elements under "elements".'),
    );
  const indices = types.map(() => -1);
  for (const [type, element] of Object.entries(elements))
    within(['elements', type], () => (indices[typeIndex(types, type)] = indexOf(element)));
  return indices;
}
