import { readFile } from 'node:fs/promises';

/** Built files lie beside the bundle. Run from source, as in tests, the engine uses those of the last build. */
export function builtFile(name: string): URL {
  const folder = import.meta.url.endsWith('.ts') ? '../../../../../dist/' : './';
  return new URL(folder + name, import.meta.url);
}

let kernels: Promise<WebAssembly.Module> | undefined;

/** Compiled once; every worker of every simulation shares the machine code. */
export function loadKernels(): Promise<WebAssembly.Module> {
  return (kernels ??= readFile(builtFile('kernels.wasm')).then((bytes) => WebAssembly.compile(bytes)));
}
