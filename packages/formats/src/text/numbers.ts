/** The shortest text that reads back as the same bits. */
export function exactly(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value);
}
