import { registerAccelerator } from '@shadowbox/engine/accelerator';
import { crystal, noseHoover } from '@shadowbox/model';
import { afterEach, describe, expect, test } from 'vitest';
import { ChoosingBackend } from '../../packages/webgpu/src/choice.ts';
import { bin, fail, succeed } from '../cli/support.ts';
import { failureOf, melt, start } from '../engine/systems.ts';
import { expectWithin } from '../reference/variants.ts';
import { scratchFolder } from '../support/peers.ts';
import { describeGpu } from './support.ts';

const limits = {
  maxBufferSize: 2 ** 30,
  maxStorageBufferBindingSize: 2 ** 30,
  maxComputeWorkgroupsPerDimension: 65_535,
};
const hardware = { adapter: { name: 'a mock', isSoftware: false, hasTimestamps: false, limits } };
const large = (changes = {}) => ({
  system: crystal({ lattice: 'fcc', cells: 24, density: 0.8, temperature: 1 }),
  ...changes,
});

/** Whatever adapter there is, the choice is told of this one. */
function pretend(finding) {
  const asked = { times: 0 };
  registerAccelerator((request) => ChoosingBackend.create(request, async () => (asked.times++, finding)));
  return asked;
}

afterEach(() => registerAccelerator((request) => ChoosingBackend.create(request)));

describe('the choice of a backend', () => {
  test.for([
    ['hardware and a large system', hardware, large(), 'webgpu', 'a hardware adapter'],
    ['a small system', hardware, melt(), 'cpu', 'under 50,000 particles'],
    [
      'a software adapter',
      { adapter: { ...hardware.adapter, isSoftware: true } },
      large(),
      'cpu',
      'a mock, is software',
    ],
    ['no adapter', { problem: 'no adapter was found' }, large(), 'cpu', 'no adapter was found'],
    ['double precision', hardware, large({ precision: 'double' }), 'cpu', 'cannot do double precision'],
    ['a pinned grid', hardware, large({ partitions: [1, 1, 1] }), 'cpu', 'partitions were asked for'],
    [
      'too small a GPU',
      { adapter: { ...hardware.adapter, limits: { ...limits, maxBufferSize: 2 ** 20 } } },
      large(),
      'cpu',
      'limit is 1 MiB',
    ],
  ])('under auto, with %s', async ([, finding, options, backend, reason]) => {
    pretend(finding);
    expect((await start(options)).layout).toMatchObject({ backend, reason: expect.stringContaining(reason) });
  });

  test('no adapter is looked for until a system has grown large enough', async () => {
    const asked = pretend(hardware);
    const { particles, ...rest } = large().system;
    const simulation = await start({ system: { ...rest, particles: [] } });
    expect([asked.times, simulation.layout.backend]).toEqual([0, 'cpu']);
    await simulation.edit({ kind: 'add-particles', source: particles[0] });
    expect(simulation.layout.backend).toBe('webgpu');
  });

  test('webgpu without an adapter fails with the reason', async () => {
    pretend({ problem: 'no adapter was found' });
    expect((await failureOf(start(melt({ backend: 'webgpu' })))).message).toMatch(
      /cannot be used: no adapter was found/,
    );
  });
});

describeGpu('a simulation that auto put on the GPU', () => {
  test('goes on on the CPU, thermostat and all, when it is asked for double precision', async () => {
    pretend(hardware);
    const script = async (backend) => {
      const simulation = await start(large({ backend, method: noseHoover({ temperature: 2, damping: 0.02 }) }));
      const { layout } = await simulation.run({ steps: 5 });
      await simulation.configure({ precision: 'double' });
      await simulation.run({ steps: 5 });
      return { backends: [layout.backend, simulation.layout.backend], ...(await simulation.sample()) };
    };
    const [moved, stayed] = [await script('auto'), await script('cpu')];
    expect(moved.backends).toEqual(['webgpu', 'cpu']);
    for (const name of ['kineticEnergy', 'conservedEnergy'])
      expectWithin(moved[name], stayed[name], 1e-5 * stayed[name], name);
  });
});

const runFile = (cells) =>
  JSON.stringify({
    system: { crystal: { lattice: 'fcc', cells, density: 0.8, temperature: 1 } },
    forces: [{ kind: 'lennard-jones', epsilon: 1, sigma: 1, cutoff: 2.5 }],
    stages: [{ steps: 2 }],
  });

describeGpu('the command line with an adapter', () => {
  test('lists it, runs on it, and ends by itself', async () => {
    const folder = scratchFolder({ 'run.json': runFile(4) });
    expect(await succeed(folder, ['info'])).toMatch(/^Backends +cpu, webgpu\nGPU +\w.*\nGPU limits +\d+ MiB a buffer/m);
    const printed = await succeed(folder, ['run', 'run.json', '--backend', 'webgpu', '--profile']);
    expect(printed).toMatch(/^webgpu backend, .* \(asked for; a \w+ adapter\)$/m);
    expect(printed).toMatch(/^GPU: .* dispatches a step.*\n\nTime in kernel[^]*^pairForces /m);
  });
});

// Only on Linux can a test hide the driver.
test.runIf(process.platform === 'linux')(
  'without a driver the command line takes the CPU and makes no noise',
  async () => {
    const folder = scratchFolder({ 'run.json': runFile(24) });
    const hidden = ['VK_ICD_FILENAMES=/nonexistent', 'VK_DRIVER_FILES=/nonexistent', process.execPath, bin];
    const launch = { program: 'env' };
    expect(await succeed(folder, [...hidden, 'run', 'run.json'], launch)).toMatch(
      /^cpu backend, .* \((no adapter|the .*package "webgpu")/m,
    );
    expect(await succeed(folder, [...hidden, 'info'], launch)).toMatch(/^GPU +none: /m);
    expect(await fail(2, folder, [...hidden, 'run', 'run.json', '--backend', 'webgpu'], launch)).toContain(
      'cannot be used',
    );
  },
);
