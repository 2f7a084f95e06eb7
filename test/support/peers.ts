// What tests need from outside the project. Without it they skip visibly; under .ci/run they fail.
import { execFile, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { describe, onTestFinished, test } from 'vitest';

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url));
export const sharedData = join(projectRoot, '../shared/data');
export const lammpsExamples = '/usr/share/lammps/examples';

const PEERS = {
  lmp: () => spawnSync('sh', ['-c', 'command -v lmp']).status === 0,
  'lammps-examples': () => existsSync(lammpsExamples),
  '../shared/data': () => existsSync(sharedData),
};

/** `describe`, for tests that need the named peers. */
export function describeWith(peers: (keyof typeof PEERS)[], title: string, body: () => void) {
  const missing = peers.filter((peer) => !PEERS[peer]()).join(', ');
  if (!missing) return describe(title, body);
  if (!process.env.SHADOWBOX_REQUIRE_PEERS) return test.skip(`${title} (needs ${missing})`, () => {});
  test(title, () => {
    throw new Error(`Not found: ${missing}`);
  });
}

/** A new folder with these files in it, removed when the present test ends. */
export function scratchFolder(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'shadowbox-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** Runs one process of LAMMPS in `folder` and returns what it printed. */
export async function runLammps(folder: string, commandLine: string[]) {
  const env = {
    ...process.env,
    OMPI_ALLOW_RUN_AS_ROOT: '1',
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: '1',
    OMPI_MCA_btl: 'self',
    OMPI_MCA_pml: 'ob1',
    OMPI_MCA_ess_singleton_isolated: '1',
    // Processes that start together would otherwise race to make one session folder.
    OMPI_MCA_orte_tmpdir_base: folder,
  };
  return (await promisify(execFile)('lmp', commandLine, { cwd: folder, env, maxBuffer: 2 ** 28 })).stdout;
}
