import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { groupLimits } from './machine.ts';

const GIB = 2 ** 30;

test.for([
  ['no control groups', undefined, {}, Infinity, Infinity],
  ['version 2 without limits', '0::/\n', { 'cpu.max': 'max 100000\n', 'memory.max': 'max\n' }, Infinity, Infinity],
  ['version 2 in a container', '0::/\n', { 'cpu.max': '250000 100000\n', 'memory.max': `${2 * GIB}\n` }, 2, 2 * GIB],
  ['less than one core', '0::/\n', { 'cpu.max': '20000 100000\n' }, 1, Infinity],
  [
    'the tightest of a group and those above it',
    '0::/slurm/job_7/step_0\n',
    {
      'slurm/job_7/step_0/cpu.max': '800000 100000\n',
      'slurm/job_7/step_0/memory.max': 'max\n',
      'slurm/job_7/memory.max': `${8 * GIB}\n`,
      'slurm/cpu.max': '300000 50000\n',
      'slurm/job_8/cpu.max': '100000 100000\n',
    },
    6,
    8 * GIB,
  ],
  [
    "version 1, with the host's path and the container's mount",
    '9:cpuset:/other\n5:memory:/docker/f00\n4:cpu,cpuacct:/docker/f00\n',
    {
      'cpu/cpu.cfs_quota_us': '400000\n',
      'cpu/cpu.cfs_period_us': '100000\n',
      'memory/memory.limit_in_bytes': `${GIB}\n`,
    },
    4,
    GIB,
  ],
  [
    'version 1 without a quota',
    '4:cpu,cpuacct:/\n',
    { 'cpu/cpu.cfs_quota_us': '-1\n', 'cpu/cpu.cfs_period_us': '100000\n' },
    Infinity,
    Infinity,
  ],
])('limits are read from %s', ([, membership, files, cores, memory]) => {
  const read = (path) => (path === '/proc/self/cgroup' ? membership : files[posix.relative('/sys/fs/cgroup', path)]);
  expect(groupLimits(read)).toEqual({ cores, memory });
});
