// `Control` and `Shape` of `wgsl/common/layout.wgsl`.
import { interactionRange, type Setup } from '@shadowbox/engine/accelerator';
import type { Cell } from '@shadowbox/model';
import type { Sizes } from './buffers.ts';
import type { Geometry } from './geometry.ts';

export const HALTED = { listFull: 1, badMotion: 2, badForce: 4, lost: 8 };

const FIELDS = [
  'halted',
  'wantsRebuild',
  'neededSlots',
  'faults',
  'lowestFault',
  'highestFault',
  'count',
  'countBeforeSort',
  'serial',
  'age',
  'builds',
  'dangerousBuilds',
] as const;

export type Control = Record<(typeof FIELDS)[number], number>;

export function offsetOf(field: keyof Control): number {
  return 4 * FIELDS.indexOf(field);
}

export function readControl(bytes: ArrayBuffer): Control {
  const words = new Uint32Array(bytes);
  const control = Object.fromEntries(FIELDS.map((field, index) => [field, words[index]])) as Control;
  return { ...control, lowestFault: ~control.lowestFault >>> 0 };
}

export function shapeBytes(
  setup: Setup,
  cell: Cell,
  { radius, bins, openShift }: Geometry,
  sizes: Sizes,
): Uint32Array<ArrayBuffer> {
  const { skin, every, delay, check } = setup.neighbors;
  const isFixed = cell.boundaries.map((boundary, axis) => Number(boundary === 'fixed' && axis < setup.dimension));
  const floats = Float32Array.of(setup.timestep, skin, radius ** 2, interactionRange(setup) || 1e30);
  const steps = [every, delay].map((value) => Math.min(value, 2 ** 32 - 1));
  return Uint32Array.from([
    ...[...bins, sizes.count, ...openShift, sizes.planes, ...isFixed, Number(setup.lostParticles === 'remove')],
    ...new Uint32Array(floats.buffer),
    ...[...steps, Number(check), setup.types.length, sizes.results],
  ]);
}
