import { nextMultiple, velocityVerlet } from '@shadowbox/model';
import { expect, test } from 'vitest';
import { melt, particlesAt, samplesOf, start } from './systems.ts';

const stepsOf = async (run) => (await samplesOf(run)).map(({ step }) => step);

/** An output that notes what is asked of it. */
function diary(every, changes = {}) {
  const events = [];
  const output = {
    nextStep: (step) => nextMultiple(step, every),
    write: ({ step }) => void events.push(step),
    flush: () => void events.push('flush'),
    close: () => void events.push('close'),
    ...changes,
  };
  return { events, output };
}

test('samples come at multiples of `every` and at the last step', async () => {
  const simulation = await start(melt());
  expect(await stepsOf(simulation.run({ steps: 0 }))).toEqual([0]);
  expect(await stepsOf(simulation.run({ steps: 7 }))).toEqual([7]);
  expect(await stepsOf(simulation.run({ steps: 25, every: 10 }))).toEqual([10, 20, 30, 32]);
});

test('a sample has the kinetic terms and the pressure of its definition', async () => {
  const system = particlesAt(
    [
      [1, 1, 1],
      [5, 5, 5],
    ],
    { velocity: [1, 2, 3, 0, -1, 2] },
    { types: [{ name: 'A', mass: 2 }] },
  );
  const sample = await (await start({ system })).sample();
  expect(sample).toMatchObject({
    kineticTensor: [2, 10, 26, 4, 6, 8],
    kineticEnergy: 19,
    degreesOfFreedom: 3,
    temperature: 38 / 3,
  });
  expect(sample).toMatchObject({
    pressureTensor: [0.002, 0.01, 0.026, 0.004, 0.006, 0.008],
    volume: 1000,
    density: 0.004,
  });
  expect(sample.pressure).toBeCloseTo(0.038 / 3, 15);
});

test('a run is lazy, stops when its loop is left, and then gives its summary', async () => {
  const simulation = await start(melt({ neighbors: { every: 10, check: false } }));
  const run = simulation.run({ steps: 1000, every: 15 });
  expect((await simulation.sample()).step).toBe(0);
  for await (const { step } of run) {
    await expect(simulation.run({ steps: 1 })).rejects.toThrow('Another run is under way');
    await expect(simulation.configure({ step: 0 })).rejects.toThrow('while a run is under way');
    if (step === 45) break;
  }
  expect(await run).toMatchObject({
    steps: 45,
    listBuilds: 4,
    dangerousBuilds: 0,
    layout: { backend: 'cpu', threads: 1 },
  });
  expect((await simulation.run({ steps: 5 })).listBuilds).toBe(1);
});

test('builds that `delay` made late are counted as dangerous', async () => {
  const simulation = await start(melt({ neighbors: { delay: 20 } }));
  expect(await simulation.run({ steps: 60 })).toMatchObject({ listBuilds: 3, dangerousBuilds: 3 });
});

test('progress is reported from the first step to the last', async () => {
  const simulation = await start(melt());
  const reports = [];
  await simulation.run({ steps: 30, onProgress: (progress) => reports.push(progress) });
  expect([reports[0], reports.at(-1)]).toMatchObject([
    { start: 0, end: 30, step: 0 },
    { start: 0, end: 30, step: 30 },
  ]);
});

test('outputs are written when due, flushed after each run, and closed once', async () => {
  const simulation = await start(melt());
  const [first, second, late] = [diary(10), diary(4), diary(3)];
  await simulation.setOutput('first', first.output);
  await simulation.setOutput('second', second.output);
  for await (const { step } of simulation.run({ steps: 20, every: 10 }))
    if (step === 10) await simulation.setOutput('second', late.output);
  await simulation.removeOutput('second');
  await simulation.run({ steps: 10 });
  await simulation.close();
  expect(first.events).toEqual([0, 10, 20, 'flush', 20, 30, 'flush', 'close']);
  expect(second.events).toEqual([0, 4, 8, 'close']);
  expect(late.events).toEqual([12, 15, 18, 'flush', 'close']);
});

test('an output that fails ends the run with its error; the others are flushed, and the simulation goes on', async () => {
  const simulation = await start(melt());
  const sound = diary(5);
  const write = ({ step }) => (step === 10 ? Promise.reject(new Error('The disk is full.')) : undefined);
  await simulation.setOutput('sound', sound.output);
  await simulation.setOutput('broken', diary(10, { write }).output);
  await expect(simulation.run({ steps: 100 })).rejects.toThrow('The disk is full.');
  expect(sound.events).toEqual([0, 5, 10, 'flush']);
  await simulation.setOutput('broken', diary(undefined).output);
  await expect(simulation.run({ steps: 100 })).rejects.toThrow('The next step of the output "broken" is not a number');
  await simulation.removeOutput('broken');
  expect((await simulation.run({ steps: 3 })).steps).toBe(3);
});

test('an output is not closed in the middle of a write', async () => {
  const simulation = await start(melt());
  let closed;
  const { events, output } = diary(10, {
    async write() {
      closed = simulation.close();
      await new Promise((resolve) => setTimeout(resolve, 20));
      events.push('written');
    },
  });
  await simulation.setOutput('slow', output);
  await expect(simulation.run({ steps: 100 })).rejects.toThrow('closed');
  await closed;
  expect(events).toEqual(['written', 'close']);
});

test('requests made at once are served in order', async () => {
  const simulation = await start({ system: particlesAt([[1, 1, 1]]), method: velocityVerlet(), threads: 1 });
  const push = () => simulation.edit({ kind: 'displace', by: [1, 0, 0] });
  const where = () => simulation.evaluate('sum(x)');
  expect(await Promise.all([where(), push(), where(), push(), where()])).toEqual([1, undefined, 2, undefined, 3]);
});

test('an output can rely on the counts of builds that progress last gave', async () => {
  const simulation = await start(melt({ neighbors: { delay: 20 } }));
  const seen = [];
  let latest;
  const write = () => void seen.push([latest.step, latest.listBuilds, latest.dangerousBuilds]);
  await simulation.setOutput('counts', diary(20, { write }).output);
  await simulation.run({ steps: 40, onProgress: (progress) => (latest = progress) });
  expect(seen).toEqual([
    [0, 0, 0],
    [20, 1, 1],
    [40, 2, 2],
  ]);
});
