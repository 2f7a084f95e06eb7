import { AXES, cellWidths, perAxis, type Vector } from '@shadowbox/model';
import type { Domain } from './domain.ts';
import type { Partition } from './partition.ts';

/** What forces need around a partition: shadows to this `depth`, on all sides or on the half that half lists use. */
export interface Shell {
  depth: number;
  isFull: boolean;
}

/** One (partition, periodic image) within the shell of another, however many slabs away. */
export interface Link {
  /** Each end is present if it is this worker's. */
  sender?: Partition;
  receiver?: Partition;
  /** The worker at the other end. */
  peer: number;
  receiverIndex: number;
  receiverSlabs: Vector;
  /** From the receiver to the sender, in slabs. */
  steps: Vector;
  /** Cell vectors to add to the sender's positions. */
  image: Vector;
  /** Which of the sender's particles are shadows: limits in fractions, from the sender's lower corner. */
  lower: Vector;
  upper: Vector;
}

/** A link's part along one axis. */
interface Reach {
  receiver: number;
  sender: number;
  steps: number;
  image: number;
  lower: number;
  upper: number;
}

function reachesAlong({ cell, grid, dimension }: Domain, axis: number, shell: Shell): Reach[] {
  const cuts = grid.cuts[axis];
  const slabs = grid.shape[axis];
  const depth = axis < dimension ? shell.depth / cellWidths(cell)[axis] : 0;
  const reaches: Reach[] = [];
  for (let receiver = 0; receiver < slabs; receiver++) {
    reaches.push({ receiver, sender: receiver, steps: 0, image: 0, lower: -Infinity, upper: Infinity });
    for (const direction of axis === 0 && !shell.isFull ? [1] : [1, -1]) {
      for (let steps = direction; ; steps += direction) {
        const image = Math.floor((receiver + steps) / slabs);
        const sender = receiver + steps - image * slabs;
        if (image !== 0 && cell.boundaries[axis] !== 'periodic') break;
        const gap =
          direction > 0 ? cuts[sender] + image - cuts[receiver + 1] : cuts[receiver] - image - cuts[sender + 1];
        if (gap >= depth) break;
        const lower = direction > 0 ? -Infinity : cuts[sender + 1] - cuts[sender] - (depth - gap);
        reaches.push({ receiver, sender, steps, image, lower, upper: direction > 0 ? depth - gap : Infinity });
      }
    }
  }
  return reaches;
}

/** Every link with an end on this worker, in an order that all workers share and that does not depend on their number. */
export function findLinks(domain: Domain, shell: Shell): Link[] {
  const { grid } = domain;
  const reaches = AXES.map((axis) => reachesAlong(domain, axis, shell));
  const links: Link[] = [];
  for (const partition of domain.partitions) {
    for (const end of ['receiver', 'sender'] as const) {
      const [first, second, third] = AXES.map((axis) =>
        reaches[axis].filter((reach) => reach[end] === partition.slabs[axis]),
      );
      for (const parts of first.flatMap((a) => second.flatMap((b) => third.map((c) => [a, b, c])))) {
        const along = (key: keyof Reach): Vector => perAxis((axis) => parts[axis][key]);
        const senderIndex = grid.indexOf(along('sender'));
        const receiverIndex = grid.indexOf(along('receiver'));
        const receiver = domain.own(receiverIndex);
        // A link between two of this worker's partitions is made once, from its receiver.
        if (parts.every(({ steps }) => steps === 0) || (end === 'sender' && receiver)) continue;
        links.push({
          sender: domain.own(senderIndex),
          receiver,
          peer: grid.ownerOf(receiver ? senderIndex : receiverIndex),
          receiverIndex,
          receiverSlabs: along('receiver'),
          steps: along('steps'),
          image: along('image'),
          lower: along('lower'),
          upper: along('upper'),
        });
      }
    }
  }
  return links.sort(
    (a, b) =>
      a.receiverIndex - b.receiverIndex ||
      a.steps[0] - b.steps[0] ||
      a.steps[1] - b.steps[1] ||
      a.steps[2] - b.steps[2],
  );
}
