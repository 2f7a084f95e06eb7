import { setFlagsFromString } from 'node:v8';

/** Flags for V8. They are set before any other module, kernel or worker is loaded. */
const V8_FLAGS: readonly string[] = [
  // A worker's particles count against its tiny JavaScript heap, and would set off a full collection in the first steps.
  '--initial-old-space-size=64',
];
for (const flag of V8_FLAGS) setFlagsFromString(flag);

const { runProgram } = await import('./program.ts');
await runProgram(process.argv.slice(2));
