import * as z from 'zod';
import { record } from '../schema.ts';
import { maskOf, methodShape, type MethodKind, type MethodOptions } from './kind.ts';

/** Constant energy. */
export interface VelocityVerlet extends MethodOptions {
  kind: 'velocity-verlet';
}

export const velocityVerletKind: MethodKind<VelocityVerlet> = {
  schema: record({ kind: z.literal('velocity-verlet'), ...methodShape }),
  resolve: (description, scope) => [{ part: 'verlet', mask: maskOf(description, scope) }],
};

export function velocityVerlet(options: Omit<VelocityVerlet, 'kind'> = {}): VelocityVerlet {
  return { kind: 'velocity-verlet', ...options };
}
