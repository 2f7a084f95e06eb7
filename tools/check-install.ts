// Installs the package outside the checkout, from `npm pack` and from a git URL (so from the last commit), and uses it
// as a user would: the command line on threads, and a TypeScript program.
import { strict as assert } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
// A user's shell has none of the variables that npm and pnpm set for their own scripts.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_)|npm_config_(user_agent|local_prefix)|INIT_CWD)/.test(name),
  ),
);

const PROGRAM = `
import { Simulation, crystal, lennardJones, velocityVerlet, type Sample } from 'shadowbox-md';
import 'shadowbox-md/webgpu';

await using simulation = await Simulation.create({
  system: crystal({ lattice: 'fcc', cells: 6, density: 0.8442, temperature: 1 }),
  forces: [lennardJones({ epsilon: 1, sigma: 1, cutoff: 2.5 })],
  method: velocityVerlet(),
  threads: 2,
});
const sample: Sample = await simulation.sample();
const { layout } = await simulation.run({ steps: 10 });
console.log(layout.threads, (sample.potentialEnergy / sample.count).toFixed(5));

// @ts-expect-error: the types are real ones, so they refuse this.
export const misspelt = () => lennardJones({ epsilom: 1 });
`;

function run(cwd: string, command: string, ...parameters: string[]): string {
  return execFileSync(command, parameters, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
}

function checkInstall(folder: string, specifier: string, hasDawn: boolean): void {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ name: 'user', private: true, type: 'module' }));
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', ...(hasDawn ? [] : ['--omit=optional']), specifier);
  const isDawnMissed = /^GPU .*"webgpu" is not installed/m.test(run(folder, 'node_modules/.bin/shadowbox', 'info'));
  assert.equal(isDawnMissed, !hasDawn);

  const example = 'node_modules/shadowbox-md/examples/melt.yaml';
  assert.match(run(folder, 'node_modules/.bin/shadowbox', 'run', example, '--threads', '2'), /\b2 threads\b/);

  writeFileSync(join(folder, 'program.ts'), PROGRAM);
  run(
    folder,
    join(root, 'node_modules/.bin/tsc'),
    '--strict',
    '--target',
    'es2022',
    '--module',
    'nodenext',
    'program.ts',
  );
  // The energy of this crystal is the first line of LAMMPS's melt example.
  assert.equal(run(folder, process.execPath, 'program.js'), '2 -6.77337\n');
}

const scratch = mkdtempSync(join(tmpdir(), 'shadowbox-install-'));
try {
  const tarball = run(root, 'npm', 'pack', '--silent', '--pack-destination', scratch).trim();
  checkInstall(join(scratch, 'packed'), join(scratch, tarball), false);
  console.log('The packed package installs and runs, without its optional dependency.');
  checkInstall(join(scratch, 'cloned'), `git+${pathToFileURL(root).href.replace(/\/$/, '')}`, true);
  console.log('The package installs from a git URL and runs.');
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
