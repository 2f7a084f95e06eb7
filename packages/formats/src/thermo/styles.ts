import { exactly } from '../text/numbers.ts';
import type { ThermoColumn } from './quantities.ts';

/** How a table is set. Both parts end with a line end. */
export interface TableStyle {
  header(columns: readonly ThermoColumn[]): string;
  row(columns: readonly ThermoColumn[], values: readonly number[]): string;
}

const DIGITS = 8;

function aligned(columns: readonly ThermoColumn[], cells: readonly string[]): string {
  const widthOf = ({ name, unit }: ThermoColumn): number =>
    Math.max(name === 'step' ? 9 : 13, name.length, unit.length);
  return cells.map((cell, index) => ` ${cell.padStart(widthOf(columns[index]))}`).join(' ');
}

function rounded(value: number): string {
  if (Number.isSafeInteger(value)) return String(value);
  return Math.abs(value) < 1e-3 ? value.toExponential(DIGITS - 1) : value.toPrecision(DIGITS);
}

/** Columns for the eye, with a line of units. A `mark` such as `#` lets plotting programs skip the header. */
export function alignedStyle(mark: string): TableStyle {
  return {
    header: (columns) =>
      [columns.map(({ name }) => name), columns.map(({ unit }) => unit)]
        .map((cells) => `${mark}${aligned(columns, cells).slice(1).trimEnd()}\n`)
        .join(''),
    row(columns, values) {
      const cells = values.map((value, index) =>
        columns[index].role === 'clock' && !Number.isInteger(value)
          ? String(Number(value.toPrecision(12)))
          : rounded(value),
      );
      return `${aligned(columns, cells)}\n`;
    },
  };
}

/** Quoted as in RFC 4180. An apostrophe keeps a spreadsheet from running text that begins like a formula. */
export function csvField(text: string): string {
  const inert = /^[=+\-@\t\r]/.test(text) ? `'${text}` : text;
  return /[",\r\n]|^\s|\s$/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export const csvStyle: TableStyle = {
  header: (columns) => `${columns.map(({ name }) => csvField(name)).join(',')}\n`,
  row: (_, values) => `${values.map(exactly).join(',')}\n`,
};
