import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { posix } from 'node:path';
import type { Machine } from '../plan.ts';

type Reader = (path: string) => string | undefined;

function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return undefined;
  }
}

/** This process's control group and those above it, each of which may set a limit. */
function groupFolders(read: Reader, controller: string): string[] {
  const folders: string[] = [];
  for (const line of (read('/proc/self/cgroup') ?? '').split('\n')) {
    const [, controllers, path] = /^\d+:([^:]*):(\/.*)$/.exec(line) ?? [];
    if (path === undefined || (controllers !== '' && !controllers.split(',').includes(controller))) continue;
    for (let folder = path; ; folder = posix.dirname(folder)) {
      folders.push(posix.join('/sys/fs/cgroup', controllers && controller, folder));
      if (folder === '/') break;
    }
  }
  return folders;
}

/** The limits of control groups of both versions; Infinity where there is none. */
export function groupLimits(read: Reader): Machine {
  const smallest = (limits: number[]): number => Math.min(...limits.filter((limit) => limit > 0));
  const cores = groupFolders(read, 'cpu').map((folder) => {
    const version1 = (): (string | undefined)[] => [
      read(`${folder}/cpu.cfs_quota_us`),
      read(`${folder}/cpu.cfs_period_us`),
    ];
    const [quota, period] = read(`${folder}/cpu.max`)?.split(' ') ?? version1();
    return Number(quota) / Number(period);
  });
  const memory = groupFolders(read, 'memory').map((folder) =>
    Number(read(`${folder}/memory.max`) ?? read(`${folder}/memory.limit_in_bytes`)),
  );
  // A fraction of a core would be throttled in every step, and the other threads would wait for it.
  return { cores: Math.max(1, Math.floor(smallest(cores))), memory: smallest(memory) };
}

/** The cores and memory that this process may use. */
export function describeMachine(): Machine {
  const limits = groupLimits(readIfPresent);
  return { cores: Math.min(availableParallelism(), limits.cores), memory: Math.min(totalmem(), limits.memory) };
}
