// What a minimiser sees: an energy, forces, and vectors that have three numbers for each particle and six for the cell.
import {
  AXIS_NAMES,
  SimulationError,
  call,
  cellVolume,
  simplified,
  type Expression,
  type PressureTarget,
} from '@shadowbox/model';
import { allTails, projected, splitTarget, stretchOf, stretchedCell } from '../../step/barostat.ts';
import type { Domain } from './domain.ts';
import { evaluateGlobal, writeValues } from './formulas.ts';
import type { Stepper } from './stepper.ts';

export type VectorName = 'force' | 'direction' | 'lastForce';

/** The factor on the volume beyond which no minimum is expected any more. */
const LARGEST_GROWTH = 1e4;

function symbolOf(name: VectorName, axis: number): string {
  return name === 'force' ? `f${AXIS_NAMES[axis]}` : `$${name}${axis}`;
}

export class Landscape {
  /** With the work done against the pressure. Infinite where the forces are undefined, as beyond a bond's longest length. */
  energy = 0;
  evaluations = 0;
  readonly #domain: Domain;
  readonly #stepper: Stepper;
  readonly #target: PressureTarget | undefined;
  readonly #axes: number[];
  readonly #cellParts: Record<VectorName, number[]> = { force: [], direction: [], lastForce: [] };
  /** The cell's coordinates are its strain times this, which makes them about as stiff as a particle's. */
  readonly #leverage: number;
  readonly #firstVolume: number;
  #work = 0;

  constructor(domain: Domain, stepper: Stepper, target: PressureTarget | undefined) {
    const { count, dimension } = domain;
    this.#domain = domain;
    this.#stepper = stepper;
    this.#target = target;
    this.#axes = [0, 1, 2].slice(0, dimension);
    this.#firstVolume = this.#volume;
    this.#leverage = Math.sqrt(count) * (this.#volume / count) ** (1 / dimension) || 1;
    this.#measure();
  }

  dot(first: VectorName, second: VectorName): number {
    const of = this.#axes.reduce(
      (sum: Expression, axis) =>
        simplified('add', sum, call('multiply', { symbol: symbolOf(first, axis) }, { symbol: symbolOf(second, axis) })),
      0,
    );
    const ofCell = this.#cellParts[first].reduce(
      (sum, part, index) => sum + part * (this.#cellParts[second][index] ?? 0),
      0,
    );
    return evaluateGlobal(this.#domain, { reduce: 'sum', of }) + ofCell;
  }

  /** The direction's largest component. A strain counts as the move that it makes at ten particles' distance. */
  get longestStride(): number {
    const sizes = this.#axes.map((axis) => call('abs', { symbol: symbolOf('direction', axis) }));
    const largest = evaluateGlobal(this.#domain, {
      reduce: 'largest',
      of: sizes.reduce((most, size) => call('max', most, size)),
    });
    return Math.max(
      largest,
      0,
      ...this.#cellParts.direction.map((part) => (10 * Math.abs(part)) / Math.sqrt(this.#domain.count)),
    );
  }

  /** vector = kept × vector + added × force */
  mix(name: Exclude<VectorName, 'force'>, kept: number, added: number): void {
    const values = this.#axes.map((axis) => {
      const [own, force] = [name, 'force' as const].map((each) => ({ symbol: symbolOf(each, axis) }));
      return [own.symbol, simplified('add', simplified('multiply', kept, own), simplified('multiply', added, force))];
    });
    writeValues(this.#domain, 1, Object.fromEntries(values), 'set');
    this.#cellParts[name] = this.#cellParts.force.map(
      (force, index) => kept * (this.#cellParts[name][index] ?? 0) + added * force,
    );
  }

  /** Goes `length` times the direction, and finds energy and forces there. */
  move(length: number): void {
    const domain = this.#domain;
    const shifts = this.#axes.map((axis) => [
      AXIS_NAMES[axis],
      call('multiply', length, { symbol: symbolOf('direction', axis) }),
    ]);
    writeValues(domain, 1, Object.fromEntries(shifts), 'add');
    if (this.#target) {
      const strain = this.#cellParts.direction.map((part) => (length * part) / this.#leverage);
      const { hydrostatic, deviator } = splitTarget(this.#pressures(this.#target));
      const before = this.#volume;
      this.#stepper.neighborhood.deform(stretchedCell(domain.cell, stretchOf(strain, 1)), true);
      if (this.#volume > LARGEST_GROWTH * this.#firstVolume) {
        const { step } = domain;
        throw new SimulationError(
          `Step ${step}: the cell grows without bound, as the particles cannot bear this tension. Raise the pressure.`,
          { step },
        );
      }
      const shearing = strain.reduce((sum, part, index) => sum + part * deviator[index], 0);
      this.#work += hydrostatic * (this.#volume - before) + (shearing * (this.#volume + before)) / 2;
    }
    this.evaluations++;
    if (this.#stepper.followMove()) this.#measure();
    else this.energy = Infinity;
  }

  get #volume(): number {
    return cellVolume(this.#domain.cell, this.#domain.dimension);
  }

  /** As energy per volume. */
  #pressures({ pressure }: PressureTarget): (number | null)[] {
    const domain = this.#domain;
    return pressure.map((formula) =>
      formula === null ? null : evaluateGlobal(domain, formula) / domain.units.energyDensityToPressure,
    );
  }

  #measure(): void {
    const { setup, countByType, dimension } = this.#domain;
    const { energies, virial } = this.#stepper.sumForces();
    const tail = allTails(setup, countByType, this.#volume);
    this.energy = Object.values(energies).reduce((sum, energy) => sum + energy, tail.energy + this.#work);
    if (!this.#target) return;
    const forces = this.#pressures(this.#target).map(
      (pressure, index) =>
        (virial[index] + (index < 3 ? tail.virial / dimension : 0) - (pressure ?? 0) * this.#volume) / this.#leverage,
    );
    this.#cellParts.force = projected(forces, this.#target);
  }
}
