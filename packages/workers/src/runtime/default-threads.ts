// How many threads are used by default: one for each core, within the CPU quota of the process's cgroup.
// Node 20 counts every core of a container's host, and later versions miss a quota that is set on a parent group.

import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';

let threads: number | undefined;

export function defaultThreads(): number {
  threads ??= Math.min(availableParallelism(), Math.ceil(cpuQuota()));
  return threads;
}

/** How many threads can gain from work that never waits. More would only take turns, and each has to warm up. */
export function mostBusyThreads(): number {
  return process.env.SPILLWAY_OVERSUBSCRIBE === '1' ? Infinity : defaultThreads();
}

/** How many cores' worth of time the process may use, or Infinity. Tests give a `root` with /proc and /sys in it. */
export function cpuQuota(root = ''): number {
  const read = (path: string): string => {
    try {
      return readFileSync(root + path, 'utf8').trim();
    } catch {
      return '';
    }
  };
  const quotaIn = (folder: string): number => {
    const v2 = read(`${folder}/cpu.max`);
    const [time, period] = v2
      ? v2.split(' ')
      : [read(`${folder}/cpu.cfs_quota_us`), read(`${folder}/cpu.cfs_period_us`)];
    // No quota is written as `max` in version 2, and as -1 in version 1.
    const cores = Number(time) / Number(period);
    return cores > 0 ? cores : Infinity;
  };
  return Math.min(...cpuGroupFolders(read('/proc/self/cgroup'), read('/proc/self/mountinfo')).map(quotaIn));
}

/** The folders of the process's own CPU group and of each one above it, as far as they are mounted. */
function cpuGroupFolders(groups: string, mounts: string): string[] {
  const v1Group = /^\d+:(?:[^:]*,)?cpu(?:,[^:]*)?:(.*)$/m.exec(groups)?.[1];
  const group = v1Group ?? /^0::(.*)$/m.exec(groups)?.[1] ?? '/';
  const mountType = v1Group ? / - cgroup \S+ (\S*,)?cpu(,|$)/ : / - cgroup2 /;
  const namesIn = (path: string): string[] => path.split('/').filter(Boolean);

  return mounts.split('\n').flatMap((line) => {
    if (!mountType.test(line)) return [];
    const [, , , mountedGroup = '/', mountPoint = ''] = line.split(' ').map(unescapeOctal);
    // A container without a cgroup namespace sees its group's whole path, and has only that group mounted.
    const [own, mounted] = [namesIn(group), namesIn(mountedGroup)];
    const below = mounted.every((name, index) => name === own[index]) ? own.slice(mounted.length) : [];
    return [mountPoint, ...below.map((_, index) => [mountPoint, ...below.slice(0, index + 1)].join('/'))];
  });
}

/** mountinfo writes a space as `\040`, and a backslash as `\134`. */
function unescapeOctal(field: string): string {
  return field.replace(/\\([0-7]{3})/g, (_, octal) => String.fromCharCode(Number.parseInt(octal, 8)));
}
