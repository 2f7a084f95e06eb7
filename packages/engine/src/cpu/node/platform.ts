import type { Platform } from '../platform.ts';
import { loadKernels } from './assets.ts';
import { describeMachine } from './machine.ts';

export const platform: Platform = {
  describeMachine,
  loadKernels,
  async startWorkers(size, cores) {
    const [kernels, { startPool }] = await Promise.all([loadKernels(), import('./pool.ts')]);
    return startPool(size, cores, kernels);
  },
};
