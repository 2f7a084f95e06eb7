import { platform } from '#platform';
import { InputError, LARGEST_ID, type Cell, type Expression, type PartialBatch } from '@shadowbox/model';
import type {
  AdvanceRequest,
  Backend,
  BackendOptions,
  Census,
  Clock,
  Layout,
  Operation,
  Progress,
  Setup,
  States,
} from '../backend.ts';
import { inlineLease, type CommandName, type Lease, type ResultOf } from './lease.ts';
import { makePlan, type Machine, type Plan } from './plan.ts';
import type { Commands } from './worker/commands.ts';

/** Ids that move to a larger lease at a time. */
const HANDOVER_IDS = 2 ** 18;

async function startLease(threads: number, options: BackendOptions, machine: Machine): Promise<Lease> {
  return options.inline ? inlineLease(await platform.loadKernels()) : platform.startWorkers(threads, machine.cores);
}

/** The main thread's side of the CPU backend: it plans the layout and passes requests on to the workers. */
export class CpuBackend implements Backend {
  readonly #options: BackendOptions;
  readonly #machine: Machine;
  #lease: Lease;
  #setup: Setup;
  #plan: Plan;
  #census: Census;
  /** Whether the particles, the cell or the setup changed since the plan was made. */
  #isPlanStale = true;
  #failure: unknown;

  static async create(setup: Setup, cell: Cell, expectedCount: number, options: BackendOptions): Promise<CpuBackend> {
    const machine = platform.describeMachine();
    const plan = makePlan({ setup, cell, count: expectedCount, options, machine, leased: 1 });
    const backend = new CpuBackend(
      await startLease(plan.threads, options, machine),
      setup,
      plan,
      cell,
      options,
      machine,
    );
    await backend.#call('start', setup, plan, cell, {});
    return backend;
  }

  private constructor(lease: Lease, setup: Setup, plan: Plan, cell: Cell, options: BackendOptions, machine: Machine) {
    this.#lease = lease;
    this.#setup = setup;
    this.#plan = plan;
    this.#census = { cell, count: 0, countByType: [], largestId: 0 };
    this.#options = options;
    this.#machine = machine;
  }

  get layout(): Layout {
    const { backend, threads, partitions, precision, notices } = this.#plan;
    return { backend, threads, partitions, precision, notices };
  }

  async configure(setup: Setup): Promise<void> {
    await this.#adopt(setup, this.#planFor(setup, this.#census.count));
  }

  async apply(operation: Operation, clock: Clock): Promise<Census> {
    if (operation.kind === 'add') {
      const plan = this.#planFor(this.#setup, operation.expectedTotal);
      if (this.#census.count === 0 || plan.threads > this.#lease.size) await this.#adoptIfChanged(plan);
    }
    [this.#census] = await this.#call('apply', operation, clock);
    this.#isPlanStale ||= ['add', 'delete', 'cell'].includes(operation.kind);
    return this.#census;
  }

  async advance(request: AdvanceRequest): Promise<Progress> {
    if (this.#isPlanStale) await this.#adoptIfChanged(this.#planFor(this.#setup, this.#census.count));
    this.#isPlanStale = false;
    const reports = await this.#call('advance', request);
    const timings = { ...reports[0].timings };
    for (const activity of Object.keys(timings) as (keyof typeof timings)[]) {
      timings[activity] = reports.reduce((sum, report) => sum + report.timings[activity]!, 0) / reports.length;
    }
    this.#census = reports[0].census;
    return { ...reports[0], timings };
  }

  async evaluate(expressions: readonly Expression[], clock: Clock): Promise<number[]> {
    return (await this.#call('evaluate', expressions, clock))[0];
  }

  async read(
    columns: readonly string[],
    firstId: number,
    lastId: number,
  ): Promise<{ batches: PartialBatch[]; nextId: number }> {
    const parts = await this.#call('read', columns, firstId, lastId);
    return { batches: parts.map(({ batch }) => batch), nextId: Math.min(...parts.map(({ nextId }) => nextId)) };
  }

  async saveStates(): Promise<States> {
    return (await this.#call('saveStates'))[0];
  }

  async restoreStates(states: States): Promise<void> {
    await this.#call('configure', this.#setup, this.#plan, states);
  }

  close(): Promise<void> {
    return this.#lease.close();
  }

  async #call<Name extends CommandName>(
    name: Name,
    ...parameters: Parameters<Commands[Name]>
  ): Promise<ResultOf<Name>[]> {
    if (this.#failure) throw this.#failure;
    try {
      return await this.#lease.call(name, ...parameters);
    } catch (error) {
      if (!(error instanceof InputError)) this.#failure = error;
      throw error;
    }
  }

  #planFor(setup: Setup, count: number): Plan {
    return makePlan({
      setup,
      cell: this.#census.cell,
      count,
      options: this.#options,
      machine: this.#machine,
      leased: this.#lease.size,
    });
  }

  async #adoptIfChanged(plan: Plan): Promise<void> {
    if (JSON.stringify(plan) !== JSON.stringify(this.#plan)) await this.#adopt(this.#setup, plan);
  }

  async #adopt(setup: Setup, plan: Plan): Promise<void> {
    if (plan.threads > this.#lease.size) await this.#growLease(plan);
    await this.#call('configure', setup, plan);
    this.#setup = setup;
    this.#plan = plan;
  }

  /** A system that grew after it was created moves, in batches, to more threads. */
  async #growLease(plan: Plan): Promise<void> {
    const larger = await startLease(plan.threads, this.#options, this.#machine);
    try {
      const states = await this.saveStates();
      await larger.call('start', this.#setup, plan, this.#census.cell, states);
      const names = this.#setup.columns.map(({ name }) => name);
      for (let firstId = 1; firstId <= LARGEST_ID;) {
        const { batches, nextId } = await this.read(names, firstId, firstId + HANDOVER_IDS);
        await larger.call('receive', batches, this.#census.count);
        firstId = nextId;
      }
    } catch (error) {
      await larger.close();
      throw error;
    }
    await this.#lease.close();
    this.#lease = larger;
  }
}
