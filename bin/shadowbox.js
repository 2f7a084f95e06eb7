#!/usr/bin/env node
import { existsSync } from 'node:fs';

const cli = new URL('../dist/cli.js', import.meta.url);
if (existsSync(cli)) {
  await import(cli.href);
} else {
  console.error(
    'Shadowbox is not built. In a checkout, run "npm run build". An install from git builds it too, unless --ignore-scripts is given.',
  );
  process.exitCode = 1;
}
