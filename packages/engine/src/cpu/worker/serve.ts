import { WaitAborted } from '@shadowbox/atomics-sync';
import { InputError, SimulationError } from '@shadowbox/model';
import type { Reply, Request } from '../lease.ts';
import type { Transport } from '../transport.ts';
import type { Commands } from './commands.ts';

/** Runs one command. An `InputError` is thrown by all workers alike; after any other, the rest must stop waiting. */
export function answer(commands: Commands, transport: Transport, { name, parameters }: Request): Reply {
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
