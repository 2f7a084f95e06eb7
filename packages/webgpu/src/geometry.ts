import { interactionRange, type Setup } from '@shadowbox/engine/accelerator';
import { cellWidths, perAxis, type Cell, type Vector } from '@shadowbox/model';
import { hasBarostat } from './formulas.ts';

/** What stays fixed about space while the particles are on the device. */
export interface Geometry {
  /** The list radius, and a little more for rounding; 0 without pair forces. */
  radius: number;
  bins: Vector;
  /** An axis that is not periodic lies in a periodic one 2^this times as long; 0 for a periodic axis. */
  openShift: Vector;
  /** The least length of a window, in radii. */
  windowRadii: number;
}

const MOST_BINS_ALONG = 65_535;

const clamp = (value: number, lowest: number, highest: number): number => Math.max(lowest, Math.min(highest, value));

export function chooseGeometry(setup: Setup, cell: Cell, count: number): Geometry {
  const range = interactionRange(setup);
  const radius = range > 0 ? (range + setup.neighbors.skin) * (1 + 1e-5) : 0;
  const widths = cellWidths(cell);
  const binsAt = (size: number): Vector =>
    perAxis((axis) => (axis < setup.dimension ? clamp(Math.floor(widths[axis] / size), 1, MOST_BINS_ALONG) : 1));
  // Bins are half a radius wide, unless that makes many more of them than there are particles.
  // A barostat shrinks bins and windows with the cell, so both start with room for that.
  const mayShrink = hasBarostat(setup);
  let size = (radius / 2) * (mayShrink ? 1.05 : 1) || Math.max(...widths) / MOST_BINS_ALONG;
  while (binsAt(size).reduce((product, bins) => product * bins) > 4 * count + 4096) size *= 1.125;
  // About 2^25 radii: room for any stray, and still a resolution of 2^-39 radii.
  const openShift = perAxis((axis) =>
    axis >= setup.dimension || cell.boundaries[axis] === 'periodic'
      ? 0
      : clamp(Math.round(25 - Math.log2(radius ? widths[axis] / radius : 1)), 2, 30),
  );
  return { radius, bins: binsAt(size), openShift, windowRadii: mayShrink ? 128 : 16 };
}

/** What follows from the cell's present shape; the fields of `Step` in `wgsl/common/layout.wgsl`. */
export function reachIn(
  cell: Cell,
  { radius, bins, openShift, windowRadii }: Geometry,
  dimension: number,
): Record<'windowShift' | 'binReach' | 'images', Vector> {
  const widths = cellWidths(cell);
  const along = (valueOf: (axis: number) => number): Vector =>
    perAxis((axis) => (axis < dimension && radius > 0 ? valueOf(axis) : 0));
  return {
    windowShift: along((axis) =>
      clamp(Math.floor(Math.log2(widths[axis] / (windowRadii * radius)) + openShift[axis]), 0, 30),
    ),
    binReach: along((axis) => Math.min(bins[axis], Math.ceil((radius * bins[axis]) / widths[axis]))),
    images: along((axis) => (openShift[axis] > 0 ? 0 : Math.floor(radius / widths[axis] + 0.5))),
  };
}
