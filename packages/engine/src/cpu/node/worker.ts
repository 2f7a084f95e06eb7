import type { MessagePort } from 'node:worker_threads';
import type { Assignment, Reply, Request } from '../lease.ts';
import { SharedMemoryTransport, soloTransport } from '../transport.ts';
import { Commands } from '../worker/commands.ts';
import { answer } from '../worker/serve.ts';

/** The piscina task. It ends with the first command, by when every worker of the lease has taken its own task. */
export default function serve({ port, kernels, rank, channels }: Assignment<MessagePort>): Promise<void> {
  const transport = channels ? new SharedMemoryTransport(channels, rank) : soloTransport;
  const commands = new Commands(kernels, transport);
  port.on('message', (request: Request) => port.postMessage(answer(commands, transport, request)));
  port.postMessage({ result: undefined } satisfies Reply);
  return new Promise((resolve) => port.once('message', () => resolve()));
}
