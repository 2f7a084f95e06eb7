// Runs the exported functions of a TypeScript module on real worker threads.
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';

/** More threads than cores, so that any of them may be stopped at any point; on a large machine, simply many. */
export const CROWD = Math.min(2 * availableParallelism() + 1, 9);

export function startThreads(module, count) {
  const server = new URL('./server.mjs', import.meta.url);
  const workers = Array.from({ length: count }, () => new Worker(server, { workerData: String(module), execArgv: [] }));
  const call = async (rank, name, ...parameters) => {
    workers[rank].postMessage({ name, parameters });
    const [{ result, error }] = await once(workers[rank], 'message');
    if (error) throw Object.assign(new Error(), error);
    return result;
  };
  return {
    call,
    /** Calls `name(rank, ...parameters)` on every thread. */
    callAll: (name, ...parameters) => Promise.all(workers.map((_, rank) => call(rank, name, rank, ...parameters))),
    close: () => Promise.all(workers.map((worker) => worker.terminate())),
  };
}
