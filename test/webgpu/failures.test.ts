import { Simulation } from '@shadowbox/engine';
import { InputError, SimulationError, box, externalForce, lennardJones, velocityVerlet } from '@shadowbox/model';
import { expect, test } from 'vitest';
import { Device } from '../../packages/webgpu/src/device.ts';
import { failureOf, melt, pairForce, particlesAt, start } from '../engine/systems.ts';
import { describeGpu, lowerLimits, onGpu } from './support.ts';

const moving = (system, forces = [pairForce]) => ({ system, forces, method: velocityVerlet() });
const walled = { cell: box({ lengths: 10, boundaries: 'fixed' }) };
const escaping = particlesAt(
  [
    [2, 5, 5],
    [9, 5, 5],
    [3.2, 5, 5],
  ],
  { velocity: [0, 0, 0, 11, 0, 0, 0, 0, 0] },
  walled,
);

describeGpu('a failure on the GPU', () => {
  test.for([
    [
      'two particles on one point',
      moving(
        particlesAt([
          [1, 1, 1],
          [5, 5, 5],
          [1, 1, 1],
        ]),
      ),
      /particles 1 and 3 are on one point/,
    ],
    [
      'a blow-up',
      moving(
        particlesAt([
          [1, 1, 1],
          [5, 5, 5],
          [1.3, 1, 1],
        ]),
      ),
      /blew up: particles 1 and 3 moved .* Shorten the time step/,
    ],
    [
      'a NaN',
      moving(
        particlesAt([
          [1, 1, 1],
          [5, 5, 5],
        ]),
        [externalForce({ x: 'sqrt(x + 6.5 - step)' })],
      ),
      /force on particle 1 is not a number/,
    ],
    ['a lost particle', moving(escaping), /lost particle 2, outside the cell/],
  ])('%s is reported with the step and ids that the CPU reports', async ([, options, message]) => {
    const failure = async (backend) => failureOf((await start({ ...options, backend })).run({ steps: 200 }));
    const [cpu, gpu] = [await failure('cpu'), await failure('webgpu')];
    expect(gpu).toBeInstanceOf(SimulationError);
    expect(gpu.message).toMatch(message);
    expect(gpu.ids).toEqual(cpu.ids);
    // The CPU finds a force that is no number when it has moved a particle, a step later.
    expect([0, 1]).toContain(cpu.step - gpu.step);
  });

  test('lost particles can be removed, and tail corrections count those that are left', async () => {
    const options = { ...moving(escaping, [{ ...pairForce, tail: true }]), lostParticles: 'remove' };
    const [cpu, gpu] = [await start({ ...options, backend: 'cpu' }), await onGpu(options)];
    await cpu.run({ steps: 50 });
    expect((await gpu.run({ steps: 50 })).lostParticles).toBe(1);
    expect([...(await gpu.snapshot()).columns.id]).toEqual([1, 3]);
    expect((await gpu.sample()).tailEnergy).toBe((await cpu.sample()).tailEnergy);
  });

  test('a lost device ends the run, and the next simulation gets a new one', async () => {
    const simulation = await onGpu(melt());
    const { gpu } = await Device.acquire();
    const error = await failureOf(simulation.run({ steps: 1e6, onProgress: ({ step }) => step > 0 && gpu.destroy() }));
    expect(error).toBeInstanceOf(SimulationError);
    expect(error.message).toMatch(/^The GPU was lost .* cpu backend/);
    expect(await failureOf(simulation.sample())).toBe(error);
    expect((await (await onGpu(melt())).run({ steps: 5 })).steps).toBe(5);
  });

  test('too little memory is an error with the need and the limit', async () => {
    await lowerLimits({ maxBufferSize: 2 ** 20 });
    const many = await onGpu(melt({}, { cells: 20 }));
    expect((await failureOf(many.sample())).message).toMatch(
      /needs a buffer of 2 MiB, and its limit is 1 MiB\. Use fewer particles/,
    );
    const far = await onGpu(melt({ forces: [lennardJones({ epsilon: 1, sigma: 1, cutoff: 9 })] }, { cells: 10 }));
    expect((await failureOf(far.sample())).message).toMatch(/about \d+ neighbours, too many .* shorter cutoff/);
  });

  test('an allocation that the device refuses is an error that says so', async () => {
    const device = await Device.acquire();
    const pop = device.gpu.popErrorScope.bind(device.gpu);
    // A software adapter has all the machine's memory, so its answer is mocked. The first scope to close is that for memory.
    let pops = 0;
    device.gpu.popErrorScope = async () => (await pop()) ?? (pops++ === 0 ? { message: 'out of memory' } : null);
    const error = await failureOf((await onGpu(melt())).sample()).finally(() => delete device.gpu.popErrorScope);
    expect(error.message).toMatch(/too little free memory/);
  });

  test('double precision is refused, and a refused change leaves the simulation as it was', async () => {
    const refusal = await failureOf(Simulation.create(melt({ backend: 'webgpu', precision: 'double', inline: true })));
    expect(refusal).toBeInstanceOf(InputError);
    expect(refusal.message).toContain('double precision');
    const simulation = await onGpu(melt());
    await simulation.run({ steps: 2 });
    expect((await failureOf(simulation.configure({ precision: 'double' }))).message).toContain('double precision');
    expect((await simulation.run({ steps: 2 })).layout.backend).toBe('webgpu');
  });

  test('a signal stops a run, which can go on; closing ends one', async () => {
    const simulation = await onGpu(melt());
    const controller = new AbortController();
    const stopped = simulation.run({
      steps: 1e7,
      signal: controller.signal,
      onProgress: ({ step }) => step > 0 && controller.abort(),
    });
    expect((await failureOf(stopped)).name).toBe('AbortError');
    expect((await simulation.sample()).step).toBe(simulation.step);
    const running = failureOf(simulation.run({ steps: 1e7 }));
    await new Promise((resolve) => setTimeout(resolve, 100));
    await simulation.close();
    expect((await running).message).toBe('The simulation is closed.');
  });
});
