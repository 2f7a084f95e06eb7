import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { SimulationError } from '@shadowbox/model';
import { Piscina } from 'piscina';
import {
  errorOf,
  type Assignment,
  type CommandName,
  type Lease,
  type Reply,
  type Request,
  type ResultOf,
} from '../lease.ts';
import { createChannels } from '../transport.ts';
import type { Commands } from '../worker/commands.ts';
import { builtFile } from './assets.ts';

interface Pending {
  replies: Reply[];
  missing: number;
  resolve(results: unknown[]): void;
  reject(error: Error): void;
}

/**
 * Workers on a piscina pool of their own. Each is pinned by one task, which lasts until all have started and a first
 * command has come; from then on it serves its port. A task that lasted to the end would keep an idle process alive.
 */
export class PoolLease implements Lease {
  readonly size: number;
  readonly #pool: Piscina;
  readonly #ports: MessagePort[] = [];
  #pending: Pending | undefined;
  #failure: Error | undefined;
  #closing: Promise<void> | undefined;

  static async start(size: number, cores: number, kernels: WebAssembly.Module): Promise<PoolLease> {
    const lease = new PoolLease(size, cores, kernels);
    await lease.#replies();
    return lease;
  }

  private constructor(size: number, cores: number, kernels: WebAssembly.Module) {
    this.size = size;
    this.#pool = new Piscina({
      filename: builtFile('worker.js').href,
      minThreads: size,
      maxThreads: size,
      concurrentTasksPerWorker: 1,
      idleTimeout: Infinity,
      maxQueue: 0,
      atomics: 'disabled',
      recordTiming: false,
      // The host's loaders and its --input-type are not for the built worker.
      execArgv: [],
    });
    const onDeath = (cause?: unknown): void => {
      const reason = cause instanceof Error ? ` (${cause.message})` : '';
      this.#fail(
        new SimulationError(`A worker thread died${reason}. If memory ran out, use fewer particles or more threads.`, {
          cause,
        }),
      );
    };
    this.#pool.on('error', onDeath);
    const channels = size > 1 ? createChannels(size, cores) : undefined;
    for (let rank = 0; rank < size; rank++) {
      const { port1, port2 } = new MessageChannel();
      port1.on('message', (reply: Reply) => this.#receive(rank, reply));
      port1.on('close', () => onDeath());
      this.#ports.push(port1);
      const assignment: Assignment<MessagePort> = { port: port2, kernels, rank, channels };
      this.#pool.run(assignment, { transferList: [port2] as never }).catch(onDeath);
    }
  }

  async call<Name extends CommandName>(
    name: Name,
    ...parameters: Parameters<Commands[Name]>
  ): Promise<ResultOf<Name>[]> {
    if (this.#failure) throw this.#failure;
    for (const port of this.#ports) port.postMessage({ name, parameters } satisfies Request);
    return (await this.#replies()) as ResultOf<Name>[];
  }

  close(): Promise<void> {
    this.#fail(new SimulationError('The simulation is closed.'));
    return this.#closing!;
  }

  #replies(): Promise<unknown[]> {
    for (const port of this.#ports) port.ref();
    return new Promise((resolve, reject) => {
      this.#pending = { replies: [], missing: this.size, resolve, reject };
    });
  }

  #receive(rank: number, reply: Reply): void {
    const pending = this.#pending;
    if (!pending) return;
    pending.replies[rank] = reply;
    if (--pending.missing > 0) return;
    const [failure] = pending.replies.flatMap((each) =>
      'failure' in each && each.failure.kind !== 'aborted' ? [each.failure] : [],
    );
    if (failure && failure.kind !== 'input') return this.#fail(errorOf(failure));
    this.#pending = undefined;
    for (const port of this.#ports) port.unref();
    if (failure) pending.reject(errorOf(failure));
    else pending.resolve(pending.replies.map((each) => (each as { result: unknown }).result));
  }

  /** Destroying the pool also stops threads that spin or sleep on a peer that is gone. */
  #fail(error: Error): void {
    if (this.#failure) return;
    this.#failure = error;
    for (const port of this.#ports) port.close();
    const pending = this.#pending;
    this.#pending = undefined;
    this.#closing = this.#pool.destroy().finally(() => pending?.reject(error));
  }
}
