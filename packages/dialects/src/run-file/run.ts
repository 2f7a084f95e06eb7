import { Simulation, type RunProgress, type RunSummary, type SimulationOptions } from '@shadowbox/engine';
import { TextFile, withinAsync, writeConfiguration } from '@shadowbox/formats';
import { InputError, UNITS } from '@shadowbox/model';
import type { Job } from '../dialect.ts';
import { describeDescent, describeLayout, describeTables, statisticsTable, timingTable } from '../report.ts';
import { StageChanges, nameOf, settingsOf } from './changes.ts';
import { RunDocument } from './document.ts';
import { besideRunFile, checkDestinations, inputFiles } from './files.ts';
import { RunOutputs } from './outputs.ts';
import { readPotentials } from './potentials.ts';
import { rehearse } from './rehearsal.ts';
import { checkRunFile, type RunFile } from './schema.ts';
import { lowerSystem, withoutIds, type Start } from './system.ts';

const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;

async function createSimulation(options: SimulationOptions, { files }: Start, job: Job): Promise<Simulation> {
  const { velocities, topology, ...system } = options.system;
  const simulation = await Simulation.create({ ...options, system: { ...system, topology: withoutIds(topology) } });
  try {
    for await (const source of files?.sources() ?? []) {
      job.signal?.throwIfAborted();
      await simulation.edit({ kind: 'add-particles', source, expectedTotal: files?.count }).catch((error: unknown) => {
        throw error instanceof InputError ? new InputError(error.problem, { path: ['system', 'coordinates'] }) : error;
      });
    }
    if (files)
      await withinAsync(['system', 'coordinates'], async () =>
        simulation.edit({ kind: 'add-topology', ...(await files.topology()) }),
      );
    await withinAsync(['system', 'topology'], () => simulation.edit({ kind: 'add-topology', ...topology }));
    if (velocities)
      await withinAsync(['system', 'velocities'], () => simulation.edit({ kind: 'velocities', ...velocities }));
    return simulation;
  } catch (error) {
    await simulation.close();
    throw error;
  }
}

/** The first line is LAMMPS's, which users' tools look for. */
function speedLines({ steps, seconds, listBuilds, layout }: RunSummary, count: number): string {
  const rate = (work: number): string => (work / seconds).toLocaleString('en-US', { maximumSignificantDigits: 3 });
  return (
    `Loop time of ${seconds.toPrecision(6)} on ${layout.threads} procs for ${steps} steps with ${count} atoms\n` +
    `${rate(steps)} steps/s, ${rate((steps * count) / 1e6)} million particle-steps/s, ${counted(listBuilds, 'list build')}\n`
  );
}

async function runStages(runFile: RunFile, simulation: Simulation, job: Job): Promise<void> {
  const changes = new StageChanges(simulation, job.overrides);
  const outputs = new RunOutputs(runFile, simulation);
  for (const [index, stage] of runFile.stages.entries()) {
    await withinAsync(['stages', index], async () => {
      job.signal?.throwIfAborted();
      await changes.apply(stage);
      const { steps = 0, minimize, ramp, rebuildLists, name, final } = stage;
      const title = `Stage ${index + 1} of ${runFile.stages.length}${name ? `, ${name}` : ''}`;
      const span = `${counted(steps, 'step')} of ${simulation.timestep} ${UNITS[simulation.units].labels.time}`;
      const methods = changes.methods.map(nameOf).join(' and ') || 'no method';
      const work = minimize ? `minimised by ${minimize.algorithm ?? 'conjugate-gradient'}` : `${span}, ${methods}`;
      job.print(`${index > 0 ? '\n' : ''}${title}: ${counted(simulation.count, 'particle')}, ${work}\n`);
      const statistics = await outputs.openStage(index, job.print);
      const onProgress = (progress: RunProgress): void => {
        // The layout is settled only once the run has set itself up.
        if (progress.step === progress.start) {
          const { layout } = simulation;
          job.print(
            `${[describeLayout(layout), ...layout.notices, ...describeTables(simulation.tableErrors)].join('\n')}\n\n`,
          );
        }
        job.onProgress?.(progress);
      };
      const watching = { signal: job.signal, onProgress };
      const summary = await (minimize
        ? simulation.minimize({ ...minimize, ...watching })
        : simulation.run({ steps, ramp, rebuildLists, ...watching }));
      await outputs.close('stage');
      if (final) await writeConfiguration(simulation, final);
      if (summary.descent) job.print(`\n${describeDescent(summary.descent, summary.steps)}`);
      const tables = [
        minimize ? '' : statisticsTable(statistics),
        speedLines(summary, simulation.count),
        timingTable(summary),
      ];
      for (const table of tables) if (table !== '' && summary.steps > 0) job.print(`\n${table}`);
      if (summary.lostParticles > 0)
        job.warn(`Warning: ${counted(summary.lostParticles, 'particle')} left the cell and had to be removed.`);
      if (
        summary.dangerousBuilds > 0 &&
        [runFile, ...runFile.stages].some(({ neighbors }) => neighbors?.every || neighbors?.delay)
      )
        job.warn(
          `Warning: ${counted(summary.dangerousBuilds, 'list build')} may have come too late. Lower "every" and "delay" under "neighbors", or widen the skin.`,
        );
    });
  }
  await outputs.close('run');
  if (!runFile.final) return;
  // A list build wraps the positions into the cell, as the next run will on reading them. It would also throw for a
  // particle just past a fixed face, which must not cost the files.
  if (!simulation.cell.boundaries.includes('fixed')) await simulation.run({ steps: 0, rebuildLists: true });
  await withinAsync(['final'], () => writeConfiguration(simulation, runFile.final!));
}

async function run(given: RunFile, job: Job): Promise<void> {
  const potentials: string[] = [];
  const locate = (file: string): string => potentials[potentials.push(besideRunFile(file, job)) - 1];
  const runFile = readPotentials(given, { locate, units: given.system.units ?? given.system.crystal?.units });
  checkDestinations(runFile, job, potentials);
  const start = await withinAsync(['system'], () => lowerSystem(runFile.system, inputFiles(runFile, job)));
  const { threads, backend, profile } = { ...runFile, ...job.overrides };
  const options = {
    system: start.system,
    forces: runFile.forces,
    threads,
    backend,
    profile,
    ...settingsOf(runFile, job.overrides),
  };
  await rehearse(runFile, options, job.overrides);
  for (const notice of start.files?.notices ?? []) job.warn(`Warning: ${notice}`);
  const simulation = await createSimulation(options, start, job);
  let log: TextFile | undefined;
  try {
    const { step = start.files?.step, time = start.files?.time } = runFile;
    if (step !== undefined || time !== undefined) await simulation.configure({ step, time });
    if (job.log !== undefined && job.log !== 'none') log = new TextFile(job.log);
    const print = (text: string): void => {
      job.print(text);
      log?.write(text);
      log?.flush();
    };
    await runStages(runFile, simulation, { ...job, print });
  } finally {
    await simulation.close();
    log?.close();
  }
}

export async function runRunFile(job: Job): Promise<void> {
  if (job.variables.size > 0 || (job.echo ?? 'none') !== 'none')
    throw new InputError('-var and -echo are for LAMMPS scripts; a run file has no variables or commands. Drop them.');
  const document = new RunDocument(job.file, job.text);
  try {
    await run(checkRunFile(document.value), job);
  } catch (error) {
    if (!(error instanceof InputError) || error.place) throw error;
    const [key] = error.path;
    if (typeof key === 'string' && Object.hasOwn(job.overrides, key))
      throw new InputError(`--${key}: ${error.problem}`);
    // What the engine refuses without naming a key is the system as a whole, such as one too large for memory.
    throw document.place(key === undefined ? error.under('system') : error);
  }
}
