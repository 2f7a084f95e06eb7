import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { SimulationError } from '@shadowbox/model';
import { describe, expect, onTestFinished, test } from 'vitest';
import { projectRoot } from '../support/peers.ts';
import { failureOf, melt, start, stateOf } from './systems.ts';

const ENDLESS = 1e12;

/** Resolves, with the run's failure still to come, once workers are stepping. */
async function underWay(simulation, options = {}) {
  // An early stop brings the first report soon.
  await simulation.setOutput('early', { nextStep: (step) => (step <= 5 ? 5 : Infinity), write() {} });
  return new Promise((resolve) => {
    const onProgress = ({ step, start }) => step > start && setTimeout(() => resolve({ failure }), 5);
    const failure = failureOf(simulation.run({ steps: ENDLESS, onProgress, ...options }));
  });
}

/** The worker threads that start from now on. */
function watchWorkers() {
  const workers = [];
  const note = (worker) => workers.push(worker);
  process.on('worker', note);
  onTestFinished(() => process.off('worker', note));
  return workers;
}

describe.each([undefined, 2])('threads: %s', (threads) => {
  const small = melt({ threads, partitions: [2, 1, 1] }, { cells: 2 });

  test('a signal stops a run, and going on gives the bits of a run that was never stopped', async () => {
    const simulation = await start(small);
    const controller = new AbortController();
    const { failure } = await underWay(simulation, { signal: controller.signal });
    controller.abort();
    expect((await failure).name).toBe('AbortError');
    const { step } = simulation;
    await expect(simulation.run({ steps: 5, signal: AbortSignal.abort(new Error('Mine.')) })).rejects.toThrow('Mine.');
    await simulation.run({ steps: 20 });
    const steady = await start({ ...small, threads: undefined });
    await steady.run({ steps: step + 20 });
    expect(await stateOf(simulation)).toEqual(await stateOf(steady));
  });

  test('closing ends a run, may be repeated, and refuses what follows', async () => {
    const workers = watchWorkers();
    const simulation = await start(small);
    const { failure } = await underWay(simulation);
    await Promise.all([simulation.close(), simulation.close()]);
    await simulation.close();
    expect(await failure).toEqual(new SimulationError('The simulation is closed.'));
    for (const request of [
      simulation.sample(),
      simulation.run({ steps: 1 }),
      simulation.edit({ kind: 'delete' }),
      simulation.setOutput('late', {}),
    ])
      await expect(request).rejects.toThrow('The simulation is closed.');
    expect(workers.map(({ threadId }) => threadId)).toEqual(new Array(threads ?? 0).fill(-1));
  });
});

test('Symbol.asyncDispose closes it', async () => {
  const simulation = await start(melt());
  await simulation[Symbol.asyncDispose]();
  await expect(simulation.sample()).rejects.toThrow('closed');
});

test('closing during the move to more threads leaves no worker', async () => {
  const workers = watchWorkers();
  const simulation = await start(melt({ threads: 2, partitions: [1, 1, 1] }));
  const moving = failureOf(simulation.configure({ partitions: [2, 1, 1] }));
  await new Promise((resolve) => process.once('worker', resolve));
  await simulation.close();
  expect((await moving).message).toBe('The simulation is closed.');
  expect(workers.map(({ threadId }) => threadId)).toEqual([-1, -1, -1]);
});

test('two simulations run at once, and the failure of one leaves the other alone', async () => {
  const options = melt({ threads: 2, partitions: [2, 1, 1] });
  const [sound, doomed] = await Promise.all([start(options), start({ ...options, timestep: 0.2 })]);
  const [, error] = await Promise.all([sound.run({ steps: 300 }), failureOf(doomed.run({ steps: 300 }))]);
  expect(error).toBeInstanceOf(SimulationError);
  const alone = await start({ ...options, threads: undefined });
  await alone.run({ steps: 300 });
  expect(await stateOf(sound)).toEqual(await stateOf(alone));
});

test.for(['idle', 'in a run'])(
  'a worker that dies %s ends the simulation, and the other workers too',
  async (moment) => {
    const workers = watchWorkers();
    const simulation = await start(melt({ threads: 3 }, { cells: 2 }));
    const running = moment === 'idle' ? undefined : await underWay(simulation);
    await workers[1].terminate();
    const error = await (running?.failure ?? failureOf(simulation.run({ steps: ENDLESS })));
    expect([error.constructor, error.message]).toEqual([
      SimulationError,
      expect.stringContaining('A worker thread died'),
    ]);
    await expect(simulation.sample()).rejects.toThrow('A worker thread died');
    await simulation.close();
    expect(workers.filter(({ threadId }) => threadId !== -1)).toEqual([]);
  },
);

describe('a program that uses the built package', () => {
  /** Resolves when the process ends by itself. */
  async function outputOf(body) {
    const entry = JSON.stringify(pathToFileURL(join(projectRoot, 'dist/index.js')).href);
    const program = `import { Simulation } from ${entry};
      const options = ${JSON.stringify(melt({ threads: 2 }))};
      ${body}`;
    const { stdout, stderr } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', program], {
      timeout: 120_000,
    });
    return (stdout + stderr).trim();
  }

  test('has no handle left after close', async () => {
    const body = `const simulation = await Simulation.create(options);
      await simulation.run({ steps: 10 });
      await simulation.close();
      await new Promise((resolve) => setTimeout(resolve));
      await new Promise((resolve) => setImmediate(resolve));
      const left = process.getActiveResourcesInfo().filter((kind) => kind !== 'Immediate' && kind !== 'PipeWrap');
      console.log(left, process.report.getReport().workers.length);`;
    expect(await outputOf(body)).toBe('[] 0');
  });

  test('ends although an idle simulation was never closed, but not before its run has', async () => {
    const body = `const [unused, simulation] = await Promise.all([Simulation.create(options), Simulation.create(options)]);
      await new Promise((resolve) => setTimeout(resolve, 50));
      simulation.run({ steps: 200 }).then(({ steps }) => console.log(steps, unused.step));`;
    expect(await outputOf(body)).toBe('200 0');
  });

  test('ends after a failure without a call of close', async () => {
    const body = `const simulation = await Simulation.create({ ...options, timestep: 0.2 });
      await simulation.run({ steps: 100 }).then(undefined, ({ name }) => console.log(name));`;
    expect(await outputOf(body)).toBe('SimulationError');
  });
});
