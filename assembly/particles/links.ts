// Exchanges walk a table of all a worker's links, so that a step makes one call for each, however many links there are.
// `columns` holds a column's address in each of the worker's partitions. Rows to and from other workers pass through `box`.

import { VECTOR_BYTES, rowShift, storeLocalRow } from '../common/layout';
import { binParticles } from '../neighbors/bins';
import { addRows, gatherRows } from './rows';


@unmanaged
class Link {
  /** Places in `columns`; -1 for a partition of another worker. */
  sender: i32;
  receiver: i32;
  /** Where the shadows' indices in the sender start in `indices`, and how many there are. */
  firstIndex: u32;
  count: u32;
  /** Their first row in the receiver, and in the box. */
  firstRow: u32;
  boxRow: u32;
  /** From a position to the receiver's local coordinates. */
  shiftX: f64;
  shiftY: f64;
  shiftZ: f64;
  // The bounds for `selectShadows` follow, and then the binning in the receiver.
}

const BINNING: usize = 80;
const LINK_BYTES: usize = 288;


@inline
function linkAt(links: usize, place: usize): Link {
  return changetype<Link>(links + place * LINK_BYTES);
}


@inline
function inSender(link: Link, columns: usize): usize {
  return load<u32>(columns + (link.sender << 2));
}


@inline
function indicesOf(link: Link, indices: usize): usize {
  return indices + (link.firstIndex << 2);
}

/** Where a link's shadows have their rows on this worker. */
@inline
function shadowRows(link: Link, columns: usize, box: usize, rowBytes: usize): usize {
  if (link.receiver < 0) return box + link.boxRow * rowBytes;
  return load<u32>(columns + (link.receiver << 2)) + link.firstRow * rowBytes;
}

/** Gives shadows their owners' rows. */
export function packRows(
  links: usize,
  linkCount: usize,
  indices: usize,
  columns: usize,
  box: usize,
  rowBytes: usize,
): void {
  for (let place: usize = 0; place < linkCount; place++) {
    const link = linkAt(links, place);
    if (link.sender < 0) continue;
    gatherRows(
      shadowRows(link, columns, box, rowBytes),
      inSender(link, columns),
      indicesOf(link, indices),
      link.count,
      rowBytes,
    );
  }
}

/** Gives shadows their bins in the receiver. */
export function packBins(
  links: usize,
  linkCount: usize,
  indices: usize,
  columns: usize,
  box: usize,
  positions: usize,
): void {
  for (let place: usize = 0; place < linkCount; place++) {
    const link = linkAt(links, place);
    if (link.sender < 0) continue;
    const binning = changetype<usize>(link) + BINNING;
    binParticles(
      inSender(link, positions),
      indicesOf(link, indices),
      link.count,
      binning,
      shadowRows(link, columns, box, 4),
    );
  }
}


@inline
function packLocalRows<T>(link: Link, indices: usize, target: usize, position: usize, type: usize): void {
  const shiftXY = f64x2(link.shiftX, link.shiftY);
  const shiftZ = f64x2(link.shiftZ, 0);
  for (const end = indices + (link.count << 2); indices < end; indices += 4, target += 1 << rowShift<T>()) {
    const index = load<u32>(indices);
    const point = position + index * VECTOR_BYTES;
    const xy = f64x2.add(v128.load(point), shiftXY);
    const z = f64x2.add(v128.load64_zero(point, 16), shiftZ);
    storeLocalRow<T>(target, xy, z, load<u32>(type + (index << 2)));
  }
}

/** Gives shadows their `local` rows, from the f64 positions so that each is rounded once. */
export function packPositions(
  links: usize,
  linkCount: usize,
  indices: usize,
  columns: usize,
  box: usize,
  positions: usize,
  types: usize,
  isDouble: bool,
): void {
  for (let place: usize = 0; place < linkCount; place++) {
    const link = linkAt(links, place);
    if (link.sender < 0) continue;
    const target = shadowRows(link, columns, box, isDouble ? 32 : 16);
    if (isDouble)
      packLocalRows<f64>(link, indicesOf(link, indices), target, inSender(link, positions), inSender(link, types));
    else packLocalRows<f32>(link, indicesOf(link, indices), target, inSender(link, positions), inSender(link, types));
  }
}

/** Copies the rows of other workers' shadows out of the box, or into it. */
export function copyBoxedRows(
  links: usize,
  linkCount: usize,
  columns: usize,
  box: usize,
  rowBytes: usize,
  intoBox: bool,
): void {
  for (let place: usize = 0; place < linkCount; place++) {
    const link = linkAt(links, place);
    if (link.sender >= 0) continue;
    const rows = shadowRows(link, columns, box, rowBytes);
    const boxed = box + link.boxRow * rowBytes;
    memory.copy(intoBox ? boxed : rows, intoBox ? rows : boxed, link.count * rowBytes);
  }
}


@inline
function addToOwners<T>(
  links: usize,
  linkCount: usize,
  indices: usize,
  columns: usize,
  box: usize,
  width: usize,
): void {
  for (let place: usize = 0; place < linkCount; place++) {
    const link = linkAt(links, place);
    if (link.sender < 0) continue;
    addRows<T>(
      inSender(link, columns),
      shadowRows(link, columns, box, width * sizeof<T>()),
      indicesOf(link, indices),
      link.count,
      width,
    );
  }
}

/** Adds shadows' rows to their owners', in the order of the links. */
export function addToOwners_f32(
  links: usize,
  linkCount: usize,
  indices: usize,
  columns: usize,
  box: usize,
  width: usize,
): void {
  addToOwners<f32>(links, linkCount, indices, columns, box, width);
}

export function addToOwners_f64(
  links: usize,
  linkCount: usize,
  indices: usize,
  columns: usize,
  box: usize,
  width: usize,
): void {
  addToOwners<f64>(links, linkCount, indices, columns, box, width);
}

export function addToOwners_i32(
  links: usize,
  linkCount: usize,
  indices: usize,
  columns: usize,
  box: usize,
  width: usize,
): void {
  addToOwners<i32>(links, linkCount, indices, columns, box, width);
}
