import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/peers.ts';
import { bin, read, runFile, start } from './support.ts';

const hasScript = /util-linux/.test(spawnSync('script', ['--version'], { encoding: 'utf8' }).stdout ?? '');
const BAR = /\[[#.]+\] \d+% {2}step \d+ of \d+ {2}[\d,.]+ steps\/s {2}.* left/;

/** The lines that a terminal is left with, after carriage returns and erasures. */
function screenOf(text: string) {
  return text.split('\r\n').map((line) => line.split('\r\x1b[K').at(-1)!);
}

test.runIf(hasScript)('on a terminal a long run shows a bar, and leaves no trace of it in the table', async () => {
  const keys = { stages: [{ steps: 1e9 }], outputs: [{ kind: 'thermo', every: 200 }] };
  const folder = scratchFolder({ 'run.json': runFile(keys) });
  const command = `echo $$ > pid; exec '${process.execPath}' '${bin}' run run.json -log run.log`;
  const { printed, ended } = start(folder, ['-qec', command, '/dev/null'], { program: 'script' });
  await printed(new RegExp(`(${BAR.source}[^]*?){5}`));
  process.kill(Number(read(folder, 'pid')), 'SIGINT');
  const { code, stdout } = await ended;
  expect(code).toBe(130);
  expect(
    screenOf(stdout)
      .join('\n')
      .replace(/Stopped by SIGINT.*\n/, ''),
  ).toBe(read(folder, 'run.log'));
});
