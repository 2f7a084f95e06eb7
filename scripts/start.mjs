// `npm start`: the command line, in the folder that npm was called from; without arguments, an example.
import { fileURLToPath } from 'node:url';

if (process.argv.length === 2)
  process.argv.push('run', fileURLToPath(new URL('../examples/melt.yaml', import.meta.url)));
process.chdir(process.env.INIT_CWD ?? '.');
await import('../bin/shadowbox.js');
