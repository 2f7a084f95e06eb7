import { cellWidths, combine, perAxis, reciprocal, rowBytes, type Cell } from '@shadowbox/model';
import { interactionRange } from '../../backend.ts';
import { skinUsedBy } from '../../step/deformation.ts';
import { Bins } from './bins.ts';
import { checkMotion } from './diagnosis.ts';
import type { Domain } from './domain.ts';
import { findExtents } from './extent.ts';
import { affineMap } from './geometry.ts';
import type { Shell } from './links.ts';
import { BIN_COLUMN, buildList, exactListRadii, sortParticles } from './lists.ts';
import { migrate } from './migration.ts';
import { Shadows } from './shadows.ts';
import type { Stopwatch } from './stopwatch.ts';

/** Moves the cell; with `remap`, the named columns of points keep their fractional coordinates. */
export function moveCell(domain: Domain, cell: Cell, remappedColumns: readonly string[]): void {
  const normals = reciprocal(domain.cell.vectors);
  const rows = perAxis((axis) =>
    combine(
      normals,
      perAxis((vector) => cell.vectors[vector][axis]),
    ),
  );
  const isFlat = domain.dimension === 2;
  const map = affineMap(
    domain.cell.origin,
    isFlat ? [rows[0], rows[1], [0, 0, 0]] : rows,
    isFlat ? [cell.origin[0], cell.origin[1], 0] : cell.origin,
  );
  const address = domain.scratch.get('map').write('f64', map);
  for (const partition of domain.partitions) {
    for (const column of remappedColumns) domain.kernels.mapPoints(partition.at(column), partition.owned, address);
  }
  domain.setCell(cell);
}

/** The exchange phase of a step: it keeps ownership, order, shadows and neighbour lists true to the positions. */
export class Neighborhood {
  readonly shadows: Shadows;
  builds = 0;
  /** Rebuilds that were needed at the first step that allowed one, and so may have come too late. */
  dangerousBuilds = 0;
  readonly #domain: Domain;
  readonly #stopwatch: Stopwatch;
  readonly #range: number;
  readonly #exactRadii: number[] | undefined;
  #shell: Shell;
  #bins: Bins | undefined;
  /** What the bins and links were made for. */
  #fitted: string | undefined;
  #age = 0;
  /** How much closer a change of the cell may have brought any pair since the lists were built. */
  #skinUsed = 0;

  constructor(domain: Domain, stopwatch: Stopwatch) {
    this.#domain = domain;
    this.#stopwatch = stopwatch;
    this.shadows = new Shadows(domain);
    this.#range = interactionRange(domain.setup);
    this.#shell = { depth: 0, isFull: false };
    this.#exactRadii = exactListRadii(domain);
  }

  /** A force says how deep a shell it needs, without the skin. The shell serves the most demanding one. */
  requireShell({ depth, isFull }: Shell): void {
    if (depth === 0) return;
    const withSkin = depth + this.#domain.setup.neighbors.skin;
    this.#shell = { depth: Math.max(this.#shell.depth, withSkin), isFull: this.#shell.isFull || isFull };
    this.#fitted = undefined;
  }

  /** Changes the cell within a run. */
  deform(cell: Cell, remap: boolean): void {
    this.#skinUsed += skinUsedBy(this.#domain.cell, cell, remap, this.#shell.depth);
    moveCell(this.#domain, cell, remap ? ['position', '$listPosition'] : []);
    this.shadows.followCell();
  }

  /** After the particles have moved: rebuilds if the workers agree that it is time, and sends positions to the shadows. */
  update(): void {
    const domain = this.#domain;
    const { skin, every, delay, check } = domain.setup.neighbors;
    const moved = this.#refreshLocalRows();
    if (moved > (this.#range || Number.MAX_VALUE) ** 2 || moved === Infinity)
      checkMotion(domain, this.#range || Infinity);
    this.#stopwatch.lap('integration');
    const age = ++this.#age;
    const isAllowed = age >= delay && age % every === 0;
    const slack = (skin - this.#skinUsed) / 2;
    if (isAllowed && (!check || slack < 0 || domain.maximum(moved) > slack ** 2)) {
      if (check && age === Math.max(every, delay)) this.dangerousBuilds++;
      this.builds++;
      this.rebuild();
    } else {
      this.#spreadPositions();
    }
  }

  rebuild(): void {
    const domain = this.#domain;
    const { setup } = domain;
    domain.count -= migrate(domain);
    const bins = this.#fit();
    for (const partition of domain.partitions) sortParticles(domain, partition);
    this.shadows.choose();
    const shadowed = setup.columns.filter((column) => column.shadowed);
    for (const partition of domain.partitions) {
      partition.reserve([BIN_COLUMN, ...shadowed], partition.rows);
      for (const name of ['$local', '$force'] as const)
        partition.get(name).reserve(partition.rows * rowBytes(domain.workingColumn(name)));
    }
    for (const column of shadowed) this.shadows.spread(column);
    this.shadows.spreadBins(BIN_COLUMN);
    this.#refreshLocalRows();
    this.#stopwatch.lap('lists');
    this.#spreadPositions();
    if (this.#range > 0) this.#buildLists(bins);
    this.#age = this.#skinUsed = 0;
    this.#stopwatch.lap('lists');
  }

  #fit(): Bins {
    const domain = this.#domain;
    const { cell, count } = domain;
    const { depth, isFull } = this.#shell;
    // Without forces between particles, bins only give the particles an order.
    const radius = depth || Math.max(...cellWidths(cell)) / 1000;
    domain.extents = findExtents(domain, radius);
    const fitted = JSON.stringify([cell, count, domain.extents]);
    if (fitted !== this.#fitted) {
      domain.setCell(cell);
      this.#bins = new Bins(domain, radius, isFull);
      for (const partition of domain.partitions) this.#bins.equip(partition);
      this.shadows.connect({ depth: depth && this.#bins.radius, isFull }, this.#bins);
      this.#fitted = fitted;
    }
    return this.#bins!;
  }

  #buildLists(bins: Bins): void {
    const domain = this.#domain;
    const radii = this.#exactRadii && domain.scratch.get('radii').write('f64', this.#exactRadii);
    for (const partition of domain.partitions) {
      buildList(domain, partition, bins);
      if (!radii) continue;
      domain.kernels.pruneList(
        domain.isDouble,
        partition.at('$local'),
        partition.owned,
        radii,
        domain.setup.types.length,
        partition.at('$list'),
        partition.at('$listEnds'),
      );
    }
  }

  /** Returns the largest squared distance that one of this worker's particles has moved since the last build. */
  #refreshLocalRows(): number {
    const { kernels, isDouble, partitions } = this.#domain;
    let largest = 0;
    for (const partition of partitions) {
      const [x, y, z] = partition.centre;
      const moved = kernels.refreshLocalRows(
        isDouble,
        partition.at('position'),
        partition.at('$listPosition'),
        partition.at('type'),
        partition.at('$local'),
        partition.owned,
        x,
        y,
        z,
      );
      largest = Math.max(largest, moved);
    }
    return largest;
  }

  #spreadPositions(): void {
    this.shadows.spreadPositions();
    this.#stopwatch.lap('shadows');
  }
}
