import { onTestFinished } from 'vitest';
import { Device } from '../../packages/webgpu/src/device.ts';
import { start } from '../engine/systems.ts';
import '../reference/backends.ts';
import { describeWith } from '../support/peers.ts';

export const describeGpu = (title, body) => describeWith(['a WebGPU adapter'], title, body);
export const onGpu = (options) => start({ ...options, backend: 'webgpu' });

/** Makes the device seem smaller, until the test ends. */
export async function lowerLimits(limits) {
  const device = await Device.acquire();
  const real = device.limits;
  device.limits = { ...real, ...limits };
  onTestFinished(() => void (device.limits = real));
}
