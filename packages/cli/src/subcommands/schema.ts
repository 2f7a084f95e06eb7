import { runFileJsonSchema } from '@shadowbox/dialects';
import type { Subcommand } from './registry.ts';

export const schema: Subcommand = {
  define(command, terminal, words) {
    command.action(async () => terminal.print(`${JSON.stringify(await runFileJsonSchema(), null, 2)}\n`));
    return words;
  },
};
