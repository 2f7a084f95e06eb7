import type { Lease } from './lease.ts';
import type { Machine } from './plan.ts';

/** What differs between Node and a browser. `#platform` is one or the other, by the bundler's conditions. */
export interface Platform {
  describeMachine(): Machine;
  loadKernels(): Promise<WebAssembly.Module>;
  startWorkers(size: number, cores: number): Promise<Lease>;
}
