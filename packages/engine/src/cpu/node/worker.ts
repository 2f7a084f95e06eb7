import type { MessagePort } from 'node:worker_threads';
import type { Assignment } from '../lease.ts';
import { serve } from '../worker/serve.ts';

/** The piscina task. It ends with the first command, by when every worker of the lease has taken its own task. */
export default function task({ port, ...assignment }: Assignment & { port: MessagePort }): Promise<void> {
  port.on(
    'message',
    serve(assignment, (reply) => port.postMessage(reply)),
  );
  return new Promise((resolve) => port.once('message', () => resolve()));
}
