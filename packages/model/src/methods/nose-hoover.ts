import * as z from 'zod';
import { record } from '../schema.ts';
import { maskOf, temperatureOf, thermostatShape, type MethodKind, type ThermostatOptions } from './kind.ts';

/** Constant temperature by a Nosé-Hoover chain. */
export interface NoseHoover extends ThermostatOptions {
  kind: 'nose-hoover';
  /** Default: 3. */
  chainLength?: number;
  /** The chain takes this many small steps in each half step. Default: 1. */
  substeps?: number;
  /** Subtracted from dimension × count. Default: the dimension, for the centre of mass. */
  removedDegreesOfFreedom?: number;
}

export const noseHooverKind: MethodKind<NoseHoover> = {
  schema: record({
    kind: z.literal('nose-hoover'),
    ...thermostatShape,
    chainLength: z.int().min(1).max(100).optional(),
    substeps: z.int().min(1).max(1000).optional(),
    removedDegreesOfFreedom: z.number().optional(),
  }),
  resolve(description, scope) {
    const { damping, chainLength = 3, substeps = 1, removedDegreesOfFreedom = scope.dimension } = description;
    const mask = maskOf(description, scope);
    const temperature = temperatureOf(description, scope, 'refused');
    return [
      { part: 'verlet', mask },
      { part: 'nose-hoover', mask, temperature, damping, chainLength, substeps, removedDegreesOfFreedom },
    ];
  },
};

export function noseHoover(options: Omit<NoseHoover, 'kind'>): NoseHoover {
  return { kind: 'nose-hoover', ...options };
}
