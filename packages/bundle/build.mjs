// Builds dist/: the kernels, the bundles and their types. `node build.mjs kernels code` builds only those parts.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { rollup } from 'rollup';
import esbuild from 'rollup-plugin-esbuild';

const root = fileURLToPath(new URL('../..', import.meta.url));
const dist = join(root, 'dist');
const source = (path) => join(root, 'packages', path);

/** The package's exports, by the name of their file in dist/. */
const LIBRARIES = { index: source('engine/src/public.ts'), formats: source('formats/src/public.ts') };

async function bundle(input, plugins, output = {}) {
  const build = await rollup({
    input,
    plugins,
    external: [/^node:/, 'piscina'],
    onwarn(warning) {
      const files = warning.ids ?? [warning.id ?? ''];
      if (warning.code === 'UNUSED_EXTERNAL_IMPORT') return;
      if (!files.every((file) => file.includes('node_modules'))) throw new Error(warning.message);
    },
  });
  await build.write({ dir: dist, format: 'es', ...output });
  await build.close();
}

function removeBuilt(ending) {
  for (const file of readdirSync(dist)) if (file.endsWith(ending)) rmSync(join(dist, file));
}

const parts = {
  async kernels() {
    const { compileKernels } = await import('./kernels.mjs');
    await compileKernels(root, join(dist, 'kernels.wasm'));
  },
  async code() {
    const plugins = () => [
      nodeResolve({ exportConditions: ['node'], preferBuiltins: true }),
      commonjs(),
      esbuild({ target: 'node20' }),
    ];
    removeBuilt('.js');
    await bundle({ ...LIBRARIES, cli: source('cli/src/main.ts') }, plugins());
    // The worker is one file of its own, so that a thread starts without loading schemas or the command line.
    await bundle({ worker: source('engine/src/cpu/node/worker.ts') }, plugins());
  },
  async types() {
    const { dts } = await import('rollup-plugin-dts');
    removeBuilt('.d.ts');
    // Followed through node_modules, a workspace package would be read once for each package that links to it.
    const paths = { '@shadowbox/*': [source('*/src/index.ts')] };
    const compilerOptions = { paths, preserveSymlinks: false };
    const skipZod = {
      name: 'skip-zod',
      resolveId: (id) => (id === 'zod' ? { id, external: true, moduleSideEffects: false } : null),
    };
    await bundle(
      LIBRARIES,
      [skipZod, dts({ respectExternal: true, tsconfig: join(root, 'tsconfig.json'), compilerOptions })],
      {
        // Users need not have this library switched on to see `Symbol.asyncDispose`.
        banner: '/// <reference lib="esnext.disposable" />',
      },
    );
  },
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
for (const name of chosen) await parts[name]();
