import { FORCE_COLUMN, componentNames, mentions, type Expression, type Sample } from '@shadowbox/model';
import {
  timeAt,
  type AdvanceRequest,
  type Backend,
  type Census,
  type Clock,
  type Operation,
  type Progress,
  type Setup,
} from './backend.ts';
import { resolveSetup, type Configuration } from './configuration.ts';
import { buildSample } from './sampling.ts';

/** A backend with all that the main thread knows about its state. `Simulation` is the checked, serialised face of this. */
export class Session {
  readonly backend: Backend;
  configuration: Configuration;
  setup: Setup;
  census: Census;
  clock: Clock = { step: 0, epoch: { step: 0, time: 0 }, runStart: 0, runEnd: 0 };
  /** Counts the changes made from outside: edits and new configurations. */
  revision = 0;
  #sample: Sample | undefined;

  constructor(backend: Backend, configuration: Configuration, setup: Setup, census: Census) {
    this.backend = backend;
    this.configuration = configuration;
    this.setup = setup;
    this.census = census;
  }

  get time(): number {
    return timeAt(this.clock, this.clock.step, this.setup.timestep);
  }

  /** Nothing changes unless the whole new configuration is valid. */
  async configure(changes: Partial<Configuration>, moment: { step?: number; time?: number } = {}): Promise<void> {
    const configuration = { ...this.configuration, ...changes };
    const setup = resolveSetup(configuration);
    await this.backend.configure(setup);
    const { step = this.clock.step, time = this.time } = moment;
    if (setup.timestep !== this.setup.timestep || step !== this.clock.step || time !== this.time) {
      this.clock = { ...this.clock, step, epoch: { step, time } };
    }
    this.configuration = configuration;
    this.setup = setup;
    this.revision++;
    this.#sample = undefined;
    // A new grid finds the particles that have left since the last list build.
    if (setup.lostParticles === 'remove') this.census = await this.backend.apply({ kind: 'count' }, this.clock);
  }

  async apply(operation: Operation): Promise<void> {
    const formulas = [
      ...('where' in operation ? [operation.where] : []),
      ...('values' in operation ? Object.values(operation.values) : []),
    ];
    await this.#prepareFor(formulas);
    this.census = await this.backend.apply(operation, this.clock);
    this.revision++;
    this.#sample = undefined;
  }

  async evaluate(expressions: readonly Expression[]): Promise<number[]> {
    await this.#prepareFor(expressions);
    return this.backend.evaluate(expressions, this.clock);
  }

  async advance(steps: number, options: Partial<Omit<AdvanceRequest, 'clock' | 'steps'>> = {}): Promise<Progress> {
    const progress = await this.backend.advance({
      ...options,
      clock: this.clock,
      steps,
      measure: options.measure ?? false,
    });
    this.clock = { ...this.clock, step: this.clock.step + steps };
    this.census = progress.census;
    this.#sample = progress.measurement && buildSample(this, progress.measurement);
    return progress;
  }

  async sample(): Promise<Sample> {
    if (!this.#sample) await this.advance(0, { measure: true });
    return this.#sample!;
  }

  async updateForces(): Promise<void> {
    if (!this.#sample) await this.advance(0);
  }

  async #prepareFor(formulas: readonly Expression[]): Promise<void> {
    if (formulas.some((formula) => mentions(formula, componentNames(FORCE_COLUMN)))) await this.updateForces();
  }
}
