import { WaitAborted } from '@shadowbox/atomics-sync';
import { InputError, SimulationError } from '@shadowbox/model';
import type { Assignment, Reply, Request } from '../lease.ts';
import { SharedMemoryTransport, soloTransport, type Transport } from '../transport.ts';
import { Commands } from './commands.ts';

/** Runs one command. An `InputError` is thrown by all workers alike; after any other, the rest must stop waiting. */
function answer(commands: Commands, transport: Transport, { name, parameters }: Request): Reply {
  try {
    return { result: Reflect.apply(commands[name], commands, parameters) };
  } catch (error) {
    if (error instanceof InputError) return { failure: { kind: 'input', message: error.message } };
    transport.abort();
    if (error instanceof WaitAborted) return { failure: { kind: 'aborted' } };
    if (error instanceof SimulationError) {
      return { failure: { kind: 'simulation', message: error.message, step: error.step, ids: error.ids } };
    }
    return { failure: { kind: 'defect', message: `A worker failed: ${(error as Error).stack ?? error}` } };
  }
}

/** Starts a worker, says so, and returns the handler of its requests. */
export function serve(
  { kernels, rank, channels }: Assignment,
  reply: (reply: Reply) => void,
): (request: Request) => void {
  const transport = channels ? new SharedMemoryTransport(channels, rank) : soloTransport;
  const commands = new Commands(kernels, transport);
  reply({ result: undefined });
  return (request) => reply(answer(commands, transport, request));
}
