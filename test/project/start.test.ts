import { execFile } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { projectRoot } from '../support/peers.ts';

const npmStart = (...parameters: string[]) =>
  promisify(execFile)('npm', ['start', '--silent', '--', ...parameters], { cwd: projectRoot });

test('npm start runs an example', async () => {
  expect((await npmStart()).stdout).toContain('Time spent on');
});

test('npm start passes its arguments on, and rebuilds nothing that is up to date', async () => {
  const builtAt = () =>
    ['kernels.wasm', 'cli.js', 'index.d.ts'].map((file) => statSync(join(projectRoot, 'dist', file)).mtimeMs);
  const before = builtAt();
  const { stdout, stderr } = await npmStart('run', '--help');
  expect(stdout).toContain('--partitions');
  expect(stderr).not.toMatch(/Building|Installing/);
  expect(builtAt()).toEqual(before);
});
