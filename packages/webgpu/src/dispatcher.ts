import type { DeviceReport } from '@shadowbox/engine/accelerator';
import type { Buffers } from './buffers.ts';
import { BINDINGS, USAGE, type Device, type Pipeline } from './device.ts';
import type { Kernel } from './program.ts';
import { ROW_BYTES } from './timeline.ts';

/** The kernels to run with one row of the timeline. An indirect one takes its size from the decision to rebuild. */
export interface Work {
  row: Uint8Array;
  kernels: readonly { kernel: Kernel; isIndirect?: boolean }[];
}

interface Dispatch {
  kernel: Kernel;
  isIndirect?: boolean;
  chunk: number;
  rowOffset: number;
}

/** WebGPU allows 4096 queries in a set, and each dispatch takes two. */
const MOST_TIMED_DISPATCHES = 2048;

/** Turns lists of kernels into submits, and counts them. */
export class Dispatcher {
  readonly #device: Device;
  readonly #buffers: Buffers;
  readonly #report: DeviceReport;
  readonly #isTimed: boolean;
  readonly #pipelines = new Map<Kernel, Pipeline>();
  /** By the list that they bind, so that they are made again when the lists grow. */
  readonly #bindGroups = new WeakMap<GPUBuffer, Map<Kernel, GPUBindGroup>>();

  constructor(device: Device, buffers: Buffers, report: DeviceReport, isTimed: boolean) {
    this.#device = device;
    this.#buffers = buffers;
    this.#report = report;
    this.#isTimed = isTimed && device.gpu.features.has('timestamp-query');
  }

  async compile(kernels: readonly Kernel[]): Promise<void> {
    await Promise.all(kernels.map(async (kernel) => this.#pipelines.set(kernel, await this.#device.compile(kernel))));
  }

  /** One submit, which is queued before this returns. The promise settles when the device has done it. */
  submit(works: readonly Work[]): Promise<void> {
    const { gpu } = this.#device;
    const rows = new Uint8Array(works.length * ROW_BYTES);
    const dispatches = works.flatMap(({ row, kernels }, place) => {
      rows.set(row, place * ROW_BYTES);
      return kernels.flatMap((entry) =>
        (entry.kernel.extent === 'chunks' ? [...this.#buffers.chunks.keys()] : [0]).map((chunk) => ({
          ...entry,
          chunk,
          rowOffset: place * ROW_BYTES,
        })),
      );
    });
    this.#report.dispatches += dispatches.length;
    this.#report.submits++;
    return this.#device.guard(async () => {
      gpu.queue.writeBuffer(this.#buffers.fixed.now, 0, rows);
      if (this.#isTimed) {
        const parts = Array.from(
          { length: Math.ceil(dispatches.length / MOST_TIMED_DISPATCHES) },
          (_, part) => part * MOST_TIMED_DISPATCHES,
        );
        await Promise.all(
          parts.map((first) => this.#submitTimed(dispatches.slice(first, first + MOST_TIMED_DISPATCHES))),
        );
        return;
      }
      const encoder = gpu.createCommandEncoder();
      const pass = encoder.beginComputePass();
      for (const dispatch of dispatches) this.#encode(pass, dispatch);
      pass.end();
      gpu.queue.submit([encoder.finish()]);
      await gpu.queue.onSubmittedWorkDone();
    });
  }

  /** Timestamps are taken only at the ends of a pass, so each dispatch gets one of its own. */
  async #submitTimed(dispatches: readonly Dispatch[]): Promise<void> {
    const { gpu } = this.#device;
    const querySet = gpu.createQuerySet({ type: 'timestamp', count: 2 * dispatches.length });
    const buffer = gpu.createBuffer({ size: 16 * dispatches.length, usage: USAGE.queryResolve | USAGE.copySource });
    const encoder = gpu.createCommandEncoder();
    dispatches.forEach((dispatch, place) => {
      const pass = encoder.beginComputePass({
        timestampWrites: { querySet, beginningOfPassWriteIndex: 2 * place, endOfPassWriteIndex: 2 * place + 1 },
      });
      this.#encode(pass, dispatch);
      pass.end();
    });
    encoder.resolveQuerySet(querySet, 0, querySet.count, buffer, 0);
    gpu.queue.submit([encoder.finish()]);
    try {
      const stamps = new BigInt64Array((await this.#device.read([{ buffer, size: buffer.size }]))[0]);
      const { kernelSeconds } = this.#report;
      dispatches.forEach(({ kernel: { name } }, place) => {
        kernelSeconds[name] =
          (kernelSeconds[name] ?? 0) + Math.max(0, Number(stamps[2 * place + 1] - stamps[2 * place])) / 1e9;
      });
    } finally {
      querySet.destroy();
      buffer.destroy();
    }
  }

  #encode(pass: GPUComputePassEncoder, { kernel, isIndirect, chunk, rowOffset }: Dispatch): void {
    const buffers = this.#buffers;
    pass.setPipeline(this.#pipelines.get(kernel)!.pipeline);
    pass.setBindGroup(0, this.#bindGroup(kernel, chunk), [rowOffset]);
    if (isIndirect) pass.dispatchWorkgroupsIndirect(buffers.dispatches, buffers.indirectOffset(kernel.extent, chunk));
    else pass.dispatchWorkgroups(...buffers.workgroups(kernel.extent, chunk));
  }

  #bindGroup(kernel: Kernel, place: number): GPUBindGroup {
    const { fixed, dispatches, chunks } = this.#buffers;
    const { chunk, list } = chunks[place];
    if (!this.#bindGroups.has(list)) this.#bindGroups.set(list, new Map());
    const groups = this.#bindGroups.get(list)!;
    if (!groups.has(kernel)) {
      const buffers = { ...fixed, dispatches, chunk, list };
      const entries = kernel.bindings.map((name) => ({
        binding: BINDINGS.indexOf(name),
        resource: { buffer: buffers[name], size: name === 'now' ? ROW_BYTES : buffers[name].size },
      }));
      groups.set(kernel, this.#device.gpu.createBindGroup({ layout: this.#pipelines.get(kernel)!.layout, entries }));
    }
    return groups.get(kernel)!;
  }
}
