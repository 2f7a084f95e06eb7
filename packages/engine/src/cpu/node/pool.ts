import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import type { Assignment, Lease, Reply } from '../lease.ts';
import { createChannels } from '../transport.ts';
import { WorkerLease } from '../worker-lease.ts';
import { builtFile } from './assets.ts';

/**
 * Workers on a piscina pool of their own. Each is pinned by one task, which lasts until all have started and a first
 * command has come; from then on it serves its port. A task that lasted to the end would keep an idle process alive.
 */
export function startPool(size: number, cores: number, kernels: WebAssembly.Module): Promise<Lease> {
  return WorkerLease.start(size, ({ onReply, onDeath }) => {
    const pool = new Piscina({
      filename: builtFile('worker.cjs').href,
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
    pool.on('error', onDeath);
    const channels = size > 1 ? createChannels(size, cores) : undefined;
    const ports = Array.from({ length: size }, (_, rank) => {
      const { port1, port2 } = new MessageChannel();
      port1.on('message', (reply: Reply) => onReply(rank, reply));
      port1.on('close', () => onDeath());
      const assignment: Assignment & { port: MessagePort } = { port: port2, kernels, rank, channels };
      pool.run(assignment, { transferList: [port2] as never }).catch(onDeath);
      return port1;
    });
    return {
      post: (request) => ports.forEach((port) => port.postMessage(request)),
      setBusy: (isBusy) => ports.forEach((port) => (isBusy ? port.ref() : port.unref())),
      destroy() {
        for (const port of ports) port.close();
        return pool.destroy();
      },
    };
  });
}
