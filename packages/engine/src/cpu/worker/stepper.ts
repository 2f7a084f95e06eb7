import { rowBytes, type Tensor } from '@shadowbox/model';
import type { Measurement, States } from '../../backend.ts';
import { PHASES, followsRun, type Phase } from '../../step/phases.ts';
import { checkForces, checkMotion } from './diagnosis.ts';
import type { Domain } from './domain.ts';
import { Blocks } from './heap.ts';
import { sumMotion } from './motion.ts';
import { Neighborhood } from './neighborhood.ts';
import { forceStages, partStages } from './stages/registry.ts';
import type { Stage, StageContext } from './stages/stage.ts';
import type { Stopwatch } from './stopwatch.ts';

/** The stages of one setup, and the step that runs them. */
export class Stepper {
  readonly neighborhood: Neighborhood;
  readonly #domain: Domain;
  readonly #stopwatch: Stopwatch;
  readonly #forces: [string, Stage][];
  readonly #parts: [string, Stage][];
  readonly #hooks: Record<Phase, ((withTotals: boolean) => void)[]>;
  readonly #blocks: Blocks[] = [];
  /** What is true to the present positions: nothing, the lists, the forces too, or even the forces' totals. */
  #current: 'nothing' | 'lists' | 'forces' | 'totals' = 'nothing';

  constructor(domain: Domain, stopwatch: Stopwatch, states: States) {
    this.#domain = domain;
    this.#stopwatch = stopwatch;
    const neighborhood = (this.neighborhood = new Neighborhood(domain, stopwatch));
    const contextFor = (name: string, state?: number[]): StageContext => {
      const blocks = new Blocks(domain.heap);
      this.#blocks.push(blocks);
      return { name, domain, neighborhood, blocks, state };
    };
    this.#forces = domain.setup.forces.map(({ name, force }) => [
      name,
      forceStages.get(force.shape)(force, contextFor(name)),
    ]);
    this.#parts = domain.setup.parts.map(({ name, key, part }) => [
      key,
      partStages.get(part.part)(part, contextFor(name, states[key])),
    ]);
    const stages = [...this.#forces, ...this.#parts].map(([, stage]) => stage);
    const hooks = Object.entries(PHASES).map(([phase, names]) => [
      phase,
      names.flatMap((hook) => stages.flatMap((stage) => stage[hook] ?? [])),
    ]);
    this.#hooks = Object.fromEntries(hooks);
  }

  /** After an edit, or to start a run on fresh lists. */
  invalidate(): void {
    this.#current = 'nothing';
  }

  /** The run's first or last step is not what it was when the forces were computed. */
  changeRun(): void {
    if (this.#current !== 'nothing' && this.#domain.setup.forces.some(({ force }) => followsRun(force)))
      this.#current = 'lists';
  }

  /** Brings lists and forces up to date. */
  prepare(): void {
    if (this.#current === 'nothing') this.neighborhood.rebuild();
    else if (this.#current !== 'lists') return;
    this.#computeForces(true);
    checkForces(this.#domain);
  }

  /** Takes the step that the domain's clock has just been set to. */
  step(withTotals: boolean): void {
    this.#run('advance', withTotals);
    this.#run('constrain', withTotals);
    this.neighborhood.update();
    this.#computeForces(withTotals);
    this.#run('finish', withTotals);
    this.#stopwatch.lap('integration');
  }

  measure(): Measurement {
    const domain = this.#domain;
    if (this.#current !== 'totals') this.#computeTotalsAside();
    const energies: Record<string, number> = {};
    const virial = [0, 0, 0, 0, 0, 0];
    for (const [name, stage] of this.#forces) {
      const totals = stage.totals?.();
      energies[name] = totals?.energy ?? 0;
      totals?.virial?.forEach((term, index) => (virial[index] += term));
    }
    const motion = sumMotion(domain, 0);
    if (!Number.isFinite(motion.twiceKinetic + virial[0] + virial[1] + virial[2])) {
      checkForces(domain);
      checkMotion(domain, Infinity);
    }
    const reservoirEnergy = this.#parts.reduce((sum, [, stage]) => sum + (stage.reservoirEnergy?.() ?? 0), 0);
    this.#stopwatch.lap('integration');
    return { energies, virial: virial as unknown as Tensor, motion: motion.tensor, reservoirEnergy };
  }

  saveStates(): States {
    return Object.fromEntries(this.#parts.flatMap(([key, stage]) => (stage.save ? [[key, stage.save()]] : [])));
  }

  free(): void {
    this.neighborhood.shadows.free();
    for (const blocks of this.#blocks) blocks.free();
  }

  #run(phase: Phase, withTotals: boolean): void {
    for (const hook of this.#hooks[phase]) hook(withTotals);
  }

  #computeForces(withTotals: boolean): void {
    const domain = this.#domain;
    const force = domain.workingColumn('$force');
    for (const partition of domain.partitions)
      domain.kernels.fillZero(partition.at(force.name), partition.rows * rowBytes(force));
    this.#run('forces', withTotals);
    this.#stopwatch.lap('forces');
    this.neighborhood.shadows.collect(force);
    this.#stopwatch.lap('shadows');
    this.#run('adjustForces', withTotals);
    this.#stopwatch.lap('forces');
    this.#current = withTotals ? 'totals' : 'forces';
  }

  /** A force that depends on velocities would now come out differently, so the step's own forces are kept. */
  #computeTotalsAside(): void {
    const domain = this.#domain;
    const bytes = rowBytes(domain.workingColumn('$force'));
    const swap = (): void =>
      domain.partitions.forEach((partition) => partition.get('$force').swapWith(partition.get('$spareForce')));
    for (const partition of domain.partitions) partition.get('$spareForce').reserve(partition.rows * bytes);
    swap();
    this.#computeForces(true);
    swap();
  }
}
