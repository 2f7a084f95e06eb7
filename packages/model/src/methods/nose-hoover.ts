import * as z from 'zod';
import { nonNegative, record } from '../schema.ts';
import { maskOf, temperatureOf, thermostatShape, type MethodKind, type ThermostatOptions } from './kind.ts';

/** Constant temperature by a Nosé-Hoover chain. */
export interface NoseHoover extends ThermostatOptions {
  kind: 'nose-hoover';
  /** Default: 3. */
  chainLength?: number;
  /** The chain takes this many small steps in each half step. Default: 1. */
  substeps?: number;
  /** Damps the chain's oscillations, at the price of exact canonical sampling; 0.2 to 2 is usual. Default: 0. */
  drag?: number;
  /** Subtracted from dimension × count. Default: the dimension, for the centre of mass. */
  removedDegreesOfFreedom?: number;
}

export const noseHooverKind: MethodKind<NoseHoover> = {
  schema: record({
    kind: z.literal('nose-hoover'),
    ...thermostatShape,
    chainLength: z.int().min(1).max(100).optional(),
    substeps: z.int().min(1).max(1000).optional(),
    drag: nonNegative.optional().describe("Damps the chain's oscillations; sampling is then not exactly canonical"),
    removedDegreesOfFreedom: z.number().optional(),
  }),
  resolve(description, scope) {
    const { damping, chainLength = 3, substeps = 1, drag = 0, removedDegreesOfFreedom = scope.dimension } = description;
    const mask = maskOf(description, scope);
    const temperature = temperatureOf(description, scope, 'refused');
    return [
      { part: 'verlet', mask },
      { part: 'nose-hoover', mask, temperature, damping, chainLength, substeps, drag, removedDegreesOfFreedom },
    ];
  },
};

export function noseHoover(options: Omit<NoseHoover, 'kind'>): NoseHoover {
  return { kind: 'nose-hoover', ...options };
}
