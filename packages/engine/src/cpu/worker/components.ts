import { COLUMN_ARRAYS, FORCE_COLUMN, TALLY_SYMBOLS, componentNames, type Column } from '@shadowbox/model';
import type { Domain } from './domain.ts';

/** Each row's energy and then its virial, which becomes its stress. */
export const SHARES_COLUMN: Column = { name: '$shares', type: 'f64', width: 7, components: TALLY_SYMBOLS };
/** One number for each row, for whoever needs it for a moment. */
export const SPARE_COLUMN: Column = { name: '$spare', type: 'f64' };

export interface Component {
  column: Column;
  offset: number;
}

/** Where the number with this name lies in each row. */
export function findComponent(domain: Domain, symbol: string): Component {
  const force = { ...domain.workingColumn('$force'), components: FORCE_COLUMN.components };
  const column = [force, SHARES_COLUMN, SPARE_COLUMN, ...domain.setup.columns].find((each) =>
    componentNames(each).includes(symbol),
  )!;
  return { column, offset: componentNames(column).indexOf(symbol) * COLUMN_ARRAYS[column.type].BYTES_PER_ELEMENT };
}
