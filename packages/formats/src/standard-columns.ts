import { FORCE_COLUMN, InputError, STANDARD_COLUMNS, type Column, type ParticleType } from '@shadowbox/model';

export function standardColumn(name: string): Column {
  return [...STANDARD_COLUMNS, FORCE_COLUMN].find((column) => column.name === name)!;
}

/** The types' names, for files whose rows are words between blanks. */
export function typeWords(types: readonly ParticleType[]): string[] {
  const unfit = types.find(({ name }) => /[\s,;]|^#/.test(name));
  if (!unfit) return types.map(({ name }) => name);
  throw new InputError(
    `The type "${unfit.name}" cannot be written as one word. Name it without blanks, commas, semicolons or a leading #.`,
  );
}
