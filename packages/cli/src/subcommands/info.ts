import { availableParallelism, cpus } from 'node:os';
import { dialects } from '@shadowbox/dialects';
import { describeMachine } from '@shadowbox/engine';
import { findAdapter } from '@shadowbox/webgpu';
import { packageVersion } from '../version.ts';
import type { Subcommand } from './registry.ts';

/** A WebAssembly module that only declares the type of a function returning a 128-bit vector. */
const SIMD_PROBE = Uint8Array.of(0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0, 1, 5, 1, 0x60, 0, 1, 0x7b);

async function gpuFacts(hasSimd: boolean): Promise<Record<string, string>> {
  const { adapter, problem } = await findAdapter();
  const Backends = hasSimd ? `cpu${adapter ? ', webgpu' : ''}` : 'none: they need SIMD';
  if (!adapter) return { Backends, GPU: `none: ${problem}` };
  const { maxBufferSize, maxStorageBufferBindingSize, maxComputeWorkgroupsPerDimension } = adapter.limits;
  const mebibytes = (bytes: number): string => `${Math.round(bytes / 2 ** 20)} MiB`;
  return {
    Backends,
    GPU: `${adapter.name} (${adapter.isSoftware ? 'software: only --backend webgpu takes it' : 'hardware'})`,
    'GPU limits':
      `${mebibytes(maxBufferSize)} a buffer, ${mebibytes(maxStorageBufferBindingSize)} a binding, ` +
      `${maxComputeWorkgroupsPerDimension} workgroups a dimension, ${adapter.hasTimestamps ? '' : 'no '}timestamps`,
  };
}

async function facts(): Promise<Record<string, string>> {
  const { cores, memory } = describeMachine();
  const processors = cpus();
  const hasSimd = typeof WebAssembly === 'object' && WebAssembly.validate(SIMD_PROBE);
  return {
    Shadowbox: packageVersion(),
    Node: `${process.versions.node} (V8 ${process.versions.v8}) on ${process.platform} ${process.arch}`,
    CPU: processors[0]?.model.trim() || 'unknown',
    Cores: `${cores} usable, of ${Math.max(processors.length, availableParallelism())}`,
    Memory: `${(memory / 2 ** 30).toFixed(1)} GiB usable`,
    SIMD: hasSimd ? 'yes (WebAssembly, 128 bits)' : 'no',
    'Shared memory': typeof SharedArrayBuffer === 'function' ? 'yes' : 'no',
    ...(await gpuFacts(hasSimd)),
    Dialects: dialects.names.join(', '),
  };
}

export const info: Subcommand = {
  define(command, terminal, words) {
    command.action(async () => {
      for (const [label, fact] of Object.entries(await facts())) terminal.print(`${label.padEnd(15)}${fact}\n`);
    });
    return words;
  },
};
