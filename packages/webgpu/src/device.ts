import { loadGpu } from '#gpu';
import { SimulationError } from '@shadowbox/model';
import { limitsOf, requestAdapter, type Limits } from './adapter.ts';
import type { Kernel } from './program.ts';

/** `GPUBufferUsage`, which Node does not have as a global. */
export const USAGE = {
  mapRead: 1,
  copySource: 4,
  copyTarget: 8,
  uniform: 64,
  storage: 128,
  indirect: 256,
  queryResolve: 512,
};
const COMPUTE_STAGE = 4;

/** In the order of their binding numbers in `wgsl/common/layout.wgsl`. */
export const BINDINGS = [
  'now',
  'shape',
  'chunk',
  'control',
  'state',
  'windows',
  'motion',
  'tables',
  'sums',
  'list',
  'binCounts',
  'sorting',
  'spare',
  'dispatches',
  'links',
] as const;
export type Binding = (typeof BINDINGS)[number];

export interface Pipeline {
  pipeline: GPUComputePipeline;
  layout: GPUBindGroupLayout;
}

const MOST_CACHED_PIPELINES = 512;

/** The one device of this process, which all its simulations share, with the kernels compiled for it. */
export class Device {
  static #shared: Promise<Device> | undefined;
  readonly gpu: GPUDevice;
  /** The adapter's own. Work is split to fit them, so lowering them changes how, and nothing else. */
  limits: Limits;
  #loss: string | undefined;
  readonly #pipelines = new Map<string, Promise<Pipeline>>();

  /** A new device is made if the last one was lost. */
  static acquire(): Promise<Device> {
    const open = async (): Promise<Device> => {
      const adapter = await requestAdapter(await loadGpu());
      if (!adapter) throw new SimulationError('The GPU is no longer there. Check its driver, or use the cpu backend.');
      const limits = limitsOf(adapter);
      const requiredFeatures = (['timestamp-query'] as const).filter((feature) => adapter.features.has(feature));
      return new Device(await adapter.requestDevice({ requiredLimits: limits, requiredFeatures }), limits);
    };
    return (Device.#shared =
      Device.#shared?.then((device) => (device.#loss === undefined ? device : open()), open) ?? open());
  }

  private constructor(gpu: GPUDevice, limits: Limits) {
    this.gpu = gpu;
    this.limits = limits;
    void gpu.lost.then(({ message, reason }) => (this.#loss = message.split('\n')[0] || reason));
  }

  compile({ source, entry, bindings, name }: Kernel): Promise<Pipeline> {
    const key = `${entry}\n${source}`;
    if (!this.#pipelines.has(key)) {
      if (this.#pipelines.size === MOST_CACHED_PIPELINES) this.#pipelines.clear();
      const entries = bindings.map((binding): GPUBindGroupLayoutEntry => {
        const number = BINDINGS.indexOf(binding);
        const type = number < 3 ? 'uniform' : binding === 'tables' ? 'read-only-storage' : 'storage';
        return { binding: number, visibility: COMPUTE_STAGE, buffer: { type, hasDynamicOffset: binding === 'now' } };
      });
      const compiled = this.guard(async () => {
        const layout = this.gpu.createBindGroupLayout({ entries });
        const compute = { module: this.gpu.createShaderModule({ code: source }), entryPoint: entry };
        const descriptor = {
          label: name,
          layout: this.gpu.createPipelineLayout({ bindGroupLayouts: [layout] }),
          compute,
        };
        return { layout, pipeline: await this.gpu.createComputePipelineAsync(descriptor) };
      });
      this.#pipelines.set(key, compiled);
    }
    return this.#pipelines.get(key)!;
  }

  /**
   * WebGPU reports faults late and by the side. This runs `action`, of which only the part before its first `await` may
   * use the device, and turns whatever went wrong there into an error.
   */
  async guard<Result>(action: () => Result | Promise<Result>): Promise<Result> {
    const filters = ['validation', 'internal', 'out-of-memory'] as const;
    for (const filter of filters) this.gpu.pushErrorScope(filter);
    const outcome = Promise.allSettled([(async () => action())()]);
    const [memory, ...faults] = await Promise.all(filters.map(() => this.gpu.popErrorScope().catch(() => null)));
    const [result] = await outcome;
    // A request that a lost device refuses may settle before the loss is announced.
    if (result.status === 'rejected') await new Promise((resolve) => setTimeout(resolve, 10));
    if (this.#loss !== undefined) {
      throw new SimulationError(
        `The GPU was lost (${this.#loss}). Check its driver and what else is using it, or use the cpu backend.`,
      );
    }
    if (memory)
      throw new SimulationError(
        'The GPU has too little free memory. Use fewer particles, a shorter cutoff or the cpu backend.',
      );
    const fault = faults.find(Boolean);
    if (fault) throw new SimulationError(`The GPU refused a command; use the cpu backend. It said: ${fault.message}`);
    if (result.status === 'rejected') throw result.reason;
    return result.value;
  }

  /** Copies ranges of buffers to the host, once all work before them is done. */
  read(ranges: readonly { buffer: GPUBuffer; size: number }[]): Promise<ArrayBuffer[]> {
    return this.guard(async () => {
      const encoder = this.gpu.createCommandEncoder();
      const copies = ranges.map(({ buffer, size }) => {
        const copy = this.gpu.createBuffer({ size, usage: USAGE.mapRead | USAGE.copyTarget });
        encoder.copyBufferToBuffer(buffer, 0, copy, 0, size);
        return copy;
      });
      this.gpu.queue.submit([encoder.finish()]);
      try {
        await Promise.all(copies.map((copy) => copy.mapAsync(USAGE.mapRead)));
        return copies.map((copy) => copy.getMappedRange().slice(0));
      } finally {
        for (const copy of copies) copy.destroy();
      }
    });
  }
}
