import { combine, columnWidth, minus, perAxis, rowBytes, type Column } from '@shadowbox/model';
import type { Message } from '../transport.ts';
import type { Domain } from './domain.ts';
import { affineMap, fractionRows } from './geometry.ts';
import type { Address } from './kernels.ts';
import { findLinks, type Link, type Shell } from './links.ts';
import type { Partition } from './partition.ts';

/** Writes the rows of a link's shadows, whose indices in the sender are at `indices`, to `target`. */
export type Packer = (link: Link, sender: Partition, indices: Address, target: Address) => void;

/** The shadows of a worker's partitions, and the two exchanges that work on any column. */
export class Shadows {
  readonly #domain: Domain;
  #links: Link[] = [];
  #linksBySender = new Map<Partition, Link[]>();
  /** The links that carry any shadow, and how many of those shadows go to other workers. */
  #busy: Link[] = [];
  #exported = 0;

  constructor(domain: Domain) {
    this.#domain = domain;
  }

  /** Finds the neighbours of each partition; needed again when the cell, the grid or the shell changes. */
  connect(shell: Shell): void {
    this.#links = findLinks(this.#domain, shell);
    this.#linksBySender = new Map(this.#domain.partitions.map((partition) => [partition, []]));
    for (const link of this.#links) if (link.sender) this.#linksBySender.get(link.sender)!.push(link);
    this.followCell();
  }

  followCell(): void {
    const domain = this.#domain;
    for (const link of this.#links)
      link.shift = minus(combine(domain.cell.vectors, link.image), domain.centreOf(link.receiverSlabs));
  }

  /** Decides which particles are whose shadows, and gives the shadows their rows. */
  choose(): void {
    for (const [sender, links] of this.#linksBySender) this.#select(sender, links);
    this.#exchangeCounts();
    this.#busy = this.#links.filter(({ count }) => count > 0);
    this.#exported = 0;
    for (const partition of this.#domain.partitions) partition.shadows = 0;
    for (const link of this.#busy) {
      if (link.receiver) {
        link.firstRow = link.receiver.rows;
        link.receiver.shadows += link.count;
      } else {
        this.#exported += link.count;
      }
    }
  }

  /** Owner to shadows. The column must have room for all rows. */
  spread(column: Column, pack?: Packer): void {
    const { kernels, heap, scratch, transport } = this.#domain;
    const bytes = rowBytes(column);
    let outbox = scratch.get('outbox').reserve(this.#exported * bytes + 8 * this.#busy.length);
    const sends: Message[] = [];
    const receives: Message[] = [];
    for (const link of this.#busy) {
      const { sender, receiver, peer, count } = link;
      const target = receiver ? receiver.at(column.name) + link.firstRow * bytes : outbox;
      if (!sender) {
        receives.push({ peer, bytes: heap.slice(target, count * bytes) });
        continue;
      }
      const indices = sender.at('$shadowIndices') + 4 * link.firstIndex;
      if (pack) pack(link, sender, indices, target);
      else kernels.gatherRows(target, sender.at(column.name), indices, count, bytes);
      if (receiver) continue;
      sends.push({ peer, bytes: heap.slice(target, count * bytes) });
      outbox += aligned(count * bytes);
    }
    transport.exchange(sends, receives);
  }

  /** Shadows summed back to the owner, in the order of the links and not of their arrival. */
  collect(column: Column): void {
    const { kernels, heap, scratch, transport } = this.#domain;
    const bytes = rowBytes(column);
    let inbox = scratch.get('outbox').reserve(this.#exported * bytes + 8 * this.#busy.length);
    const sends: Message[] = [];
    const receives: Message[] = [];
    const sources = this.#busy.map(({ sender, receiver, peer, count, firstRow }) => {
      const source = receiver ? receiver.at(column.name) + firstRow * bytes : inbox;
      if (!sender || !receiver) (sender ? receives : sends).push({ peer, bytes: heap.slice(source, count * bytes) });
      if (!receiver) inbox += aligned(count * bytes);
      return source;
    });
    transport.exchange(sends, receives);
    const addRows = kernels[`addRows_${column.type}`];
    this.#busy.forEach(({ sender, firstIndex, count }, link) => {
      if (sender)
        addRows(
          sender.at(column.name),
          sources[link],
          sender.at('$shadowIndices') + 4 * firstIndex,
          count,
          columnWidth(column),
        );
    });
  }

  #select(sender: Partition, links: Link[]): void {
    const { kernels, scratch, cell, grid, dimension } = this.#domain;
    const bounds = scratch.get('bounds');
    const corner = perAxis((axis) => -grid.cuts[axis][sender.slabs[axis]]);
    const map = scratch.get('map').write('f64', affineMap(cell.origin, fractionRows(cell, dimension), corner));
    // No link reaches the core between these limits.
    const coreLower = perAxis((axis) =>
      links.reduce((limit, { upper }) => (upper[axis] < Infinity ? Math.max(limit, upper[axis]) : limit), -Infinity),
    );
    const coreUpper = perAxis((axis) =>
      links.reduce((limit, { lower }) => (lower[axis] > -Infinity ? Math.min(limit, lower[axis]) : limit), Infinity),
    );
    const stride = 4 * (sender.owned + 8);
    const border = scratch.get('candidates').reserve(4 * stride);
    const borderCount = kernels.findBorder(
      sender.at('position'),
      sender.owned,
      map,
      bounds.write('f32', [...coreLower, 0, ...coreUpper, 0]),
      border,
      stride,
    );
    const indices = sender.get('$shadowIndices');
    let used = 0;
    for (const link of links) {
      indices.reserve(4 * (used + borderCount), 4 * used);
      link.firstIndex = used;
      link.count = kernels.selectShadows(
        border,
        stride,
        borderCount,
        bounds.write('f32', [...link.lower, 0, ...link.upper, 0]),
        indices.address + 4 * used,
      );
      used += link.count;
    }
  }

  #exchangeCounts(): void {
    const remote = this.#links.filter(({ sender, receiver }) => !sender || !receiver);
    const counts = Float64Array.from(remote, ({ count }) => count);
    const sends: Message[] = [];
    const receives: Message[] = [];
    remote.forEach(({ sender, peer }, index) =>
      (sender ? sends : receives).push({ peer, bytes: new Uint8Array(counts.buffer, 8 * index, 8) }),
    );
    this.#domain.transport.exchange(sends, receives);
    remote.forEach((link, index) => (link.count = counts[index]));
  }
}

/** Mailboxes copy fastest from and to multiples of 8. */
function aligned(byteLength: number): number {
  return Math.ceil(byteLength / 8) * 8;
}
