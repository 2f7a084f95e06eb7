// `Control` and `Shape` of `wgsl/common/layout.wgsl`.
import { IDENTITY, interactionRange, type Setup } from '@shadowbox/engine/accelerator';
import { perAxis, type Cell, type Matrix, type Vector } from '@shadowbox/model';
import { CONTROL_BYTES, type Sizes } from './buffers.ts';
import type { Geometry, reachIn } from './geometry.ts';

export const HALTED = { listFull: 1, badMotion: 2, badForce: 4, lost: 8, runawayCell: 16, coldPiston: 32 };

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

/** The words at which the parts for a barostat and for shrink-wrapping start. */
const [STRETCH, EXTREMES] = [16, 52];

export type Control = Record<(typeof FIELDS)[number], number> &
  Record<'smallest' | 'largest', Vector> & { stretch: Matrix };

export function offsetOf(field: (typeof FIELDS)[number]): number {
  return 4 * FIELDS.indexOf(field);
}

export function readControl(bytes: ArrayBuffer): Control {
  const words = new Uint32Array(bytes);
  const control = Object.fromEntries(FIELDS.map((field, index) => [field, words[index]])) as Omit<
    Control,
    'stretch' | 'smallest' | 'largest'
  >;
  const floats = new Float32Array(bytes);
  const stretch = perAxis((row) => perAxis((column) => IDENTITY[row][column] + floats[STRETCH + 4 * column + row]));
  const [smallest, largest] = [0, 4].map((start) => perAxis((axis) => floats[EXTREMES + start + axis]));
  return { ...control, stretch, smallest, largest, lowestFault: ~control.lowestFault >>> 0 };
}

export function startingControl(
  count: number,
  centre: Vector,
  reach: ReturnType<typeof reachIn>,
): Uint32Array<ArrayBuffer> {
  const words = new Uint32Array(CONTROL_BYTES / 4);
  words[offsetOf('count') / 4] = count;
  new Float32Array(words.buffer).set(
    [...IDENTITY, centre].flatMap((vector) => [...vector, 0]),
    STRETCH + 12,
  );
  words.set([...reach.binReach, 0, ...reach.images], STRETCH + 28);
  return words;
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
