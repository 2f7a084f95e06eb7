import type { Run, RunOptions, RunSummary, Simulation } from '@shadowbox/engine';
import { printfFormat } from '@shadowbox/formats';
import { InputError, type Descent, type Output, type RunSpan, type UnitsName } from '@shadowbox/model';
import { describeLayout, statisticsTable, timingTable } from '../../report.ts';
import type { Command, Context } from '../context.ts';
import { applyFixes, placing, type Task } from '../fixes/fix.ts';
import type { Word } from '../script/lines.ts';
import { placed, setCell } from '../system/host.ts';
import { newRun, type State } from '../system/state.ts';
import { Temperature } from '../thermo/temperature.ts';
import { ThermoTable } from '../thermo/table.ts';
import { readCommands } from './control.ts';

const NANOSECONDS: Partial<Record<UnitsName, number>> = { real: 1e-6, metal: 1e-3 };

function performanceLine({ steps, seconds }: RunSummary, { state }: Context, count: number): string {
  if (steps === 0) return '';
  const perDay = (steps / seconds) * state.timestep * 86_400 * (NANOSECONDS[state.units] ?? 1);
  const pace =
    state.units === 'lj'
      ? `${perDay.toFixed(3)} tau/day`
      : `${perDay.toFixed(3)} ns/day, ${(24 / perDay).toFixed(3)} hours/ns`;
  return `Performance: ${pace}, ${(steps / seconds).toFixed(3)} timesteps/s, ${((count * steps) / seconds / 1e6).toFixed(3)} Matom-step/s\n`;
}

const STOPS: Record<NonNullable<Descent['stop']>, string> = {
  'force-tolerance': 'force tolerance',
  'energy-tolerance': 'energy tolerance',
  iterations: 'max iterations',
  evaluations: 'max force evaluations',
  'no-progress': 'linesearch alpha is zero',
};

function descentLines({ descent, steps }: RunSummary, state: State, count: number): string {
  const { stop = 'iterations', initialEnergy, previousEnergy, energy, initialForce, force, evaluations } = descent!;
  const share = (state.thermo.isNormalized ?? state.units === 'lj') ? Math.max(1, count) : 1;
  const energies = [initialEnergy, previousEnergy, energy].map((value) => printfFormat('%18.15g')(value / share));
  return `Minimization stats:
  Stopping criterion = ${STOPS[stop]}
  Energy initial, next-to-last, final = \n    ${energies.join(' ')}
  Force two-norm initial, final = ${[initialForce, force].map(printfFormat('%.8g')).join(' ')}
  Iterations, force evaluations = ${steps} ${evaluations}\n\n`;
}

function report(summary: RunSummary, table: ThermoTable, context: Context, count: number, isFull: boolean): void {
  const { log, state } = context;
  const { seconds, steps, layout, listBuilds, dangerousBuilds } = summary;
  log.write(
    `${table.footer}Loop time of ${printfFormat('%g')(seconds)} on ${layout.threads} procs for ${steps} steps with ${count} atoms\n\n`,
  );
  if (isFull) {
    const builds = `Neighbor list builds = ${listBuilds}\nDangerous builds ${state.neighbors.check ? `= ${dangerousBuilds}` : 'not checked'}\n`;
    const outcome = summary.descent ? descentLines(summary, state, count) : performanceLine(summary, context, count);
    const parts = [
      `${outcome}${builds}${describeLayout(layout)}\n`,
      statisticsTable(table.statistics),
      steps > 0 ? timingTable(summary) : '',
    ];
    log.write(parts.map((part) => part && `${part}\n`).join(''));
  }
  if (isFull && dangerousBuilds > 0)
    log.write('Pairs may have been missed. "neigh_modify delay 0 every 1" never misses one.\n\n');
  for (const notice of layout.notices) log.warnOnce(notice);
  log.flush();
}

/** Brings the simulation in line with the script, has `start` take the steps, and reports. */
export async function perform(
  context: Context,
  span: RunSpan,
  options: { task: Task; ramp: RunSpan; isFresh: boolean; isFull: boolean },
  start: (simulation: Simulation, watch: Pick<RunOptions, 'signal' | 'onProgress'>) => Run,
): Promise<void> {
  const { state, job, log } = context;
  const { host } = state;
  state.needMasses();
  state.run = newRun(span, options.ramp);
  const table = new ThermoTable(context);
  const fixes = options.task === 'run' ? [...state.fixes.values()] : [];
  for (const fix of fixes) await placing(fix, () => fix.begin?.());
  const simulation = await host.withForces();
  const space = state.space!;
  if (space.axes.length > 0 && options.isFresh) {
    await space.fit(simulation);
    await setCell(simulation, space.cell(state.neighbors.skin));
  }
  await host.setBoundary(space.method);
  await applyFixes(state, options.task);
  if (options.task === 'run' && span.end > span.start && !fixes.some(({ moves }) => moves))
    log.warnOnce('No fix moves the atoms. Add fix nve or fix nvt.');
  for (const compute of state.computes.values()) if (compute instanceof Temperature) await compute.startRun();
  // Files stay open from run to run, so the simulation is given no way to close them.
  const outputs: Output[] = [
    ...fixes.flatMap((fix): Output[] => {
      const { output } = fix;
      if (!output) return [];
      const nextStep: Output['nextStep'] = (step, run) => placing(fix, () => output.nextStep(step, run));
      return [{ ...output, nextStep, write: (observed) => placing(fix, () => output.write(observed)) }];
    }),
    ...[...state.dumps.values()].map((dump) => ({ nextStep: dump.nextStep.bind(dump), write: dump.write.bind(dump) })),
    table,
  ];
  for (const [index, output] of outputs.entries()) await simulation.setOutput(String(index), output);
  log.flush();
  const run = start(simulation, {
    signal: job.signal,
    onProgress(progress) {
      space.follow(simulation.cell);
      state.run.builds = { all: progress.listBuilds, dangerous: progress.dangerousBuilds };
      job.onProgress?.(progress);
    },
  });
  host.isRunning = true;
  const summary = await run;
  for (const fix of fixes) await fix.end?.();
  host.isRunning = false;
  for (const index of outputs.keys()) await simulation.removeOutput(String(index));
  report(summary, table, context, simulation.count, options.isFull);
}

export const run: Command = async (words, context) => {
  const { state } = context;
  state.needBox();
  const first = state.host.step;
  const count = words.integer('the number of steps');
  const given: Partial<RunSpan> = {};
  let [last, every, hasSetup, hasReport] = [first + count, Infinity, true, true];
  let commands: Word[] = [];
  await words.keywords({
    upto: () => (last = count),
    start: () => (given.start = words.integer('the first step of ramps', 0, first)),
    stop: () => (given.end = words.integer('the last step of ramps')),
    pre: () => (hasSetup = words.flag()),
    post: () => (hasReport = words.flag()),
    every() {
      every = words.integer('the interval', 1);
      if (!words.accept('NULL')) commands = readCommands(words);
    },
  });
  if (last < first) throw new InputError(`The run is to go up to step ${last}, but is at step ${first} already.`);
  if ((given.end ?? last) < last)
    throw new InputError(`Ramps stop at step ${given.end}, before the run ends at ${last}. Raise "stop".`);
  if (last > first) context.lookAhead();
  let left = last - first;
  do {
    const span = { start: state.host.step, end: state.host.step + Math.min(left, every) };
    left -= span.end - span.start;
    const isFresh = hasSetup || !state.hasRun || (every < Infinity && span.start === first);
    const isFull = hasReport || (every < Infinity && left === 0);
    const ramp = { ...span, ...given };
    await perform(context, span, { task: 'run', ramp, isFresh, isFull }, (simulation, watch) =>
      simulation.run({ steps: span.end - span.start, ramp, rebuildLists: isFresh, ...watch }),
    ).catch((error: unknown) => {
      throw placed(error, words.commandPlace);
    });
    state.hasRun = true;
    await context.executeAll(commands);
  } while (left > 0 && !context.flow.hasQuit && context.state === state);
};
