import { setFlagsFromString } from 'node:v8';

/** Flags for V8. They are set before any other module, kernel or worker is loaded. */
const V8_FLAGS: readonly string[] = [];
for (const flag of V8_FLAGS) setFlagsFromString(flag);

const { runProgram } = await import('./program.ts');
await runProgram(process.argv.slice(2));
