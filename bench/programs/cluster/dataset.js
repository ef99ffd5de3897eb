// Runs one plan on a pool or on a cluster. Its one argument is JSON: { plan, input, output, threads, cluster, pids }.

import { readFileSync } from 'node:fs';
import { reportFigures } from '../../harness/figures.js';
import { Pool, task } from '../library.js';

const PLANS = {
  map: (open) =>
    open({ format: 'csv' }).map(task(new URL('../../workloads/stretch.js', import.meta.url), 'stretch')),
  group: (open) => open({ format: 'csv' }).group('city', { rows: 'count', most: 'max:amount' }),
  planner: (open) => open({ format: 'lines' }).sort(),
};
const TICKS_PER_SECOND = 100;

const { plan, input, output, threads, cluster, pids } = JSON.parse(process.argv[2]);
const host = cluster ? new (await import('../../../dist/bullmq.js')).Cluster(cluster) : new Pool({ threads });

function cpuOf(pid) {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13);
  return (Number(user) + Number(system)) / TICKS_PER_SECOND;
}

function usage() {
  const [callerRead, callerWritten] = readFileSync('/proc/self/io', 'utf8').match(/\d+/g).map(Number);
  const { user, system } = process.cpuUsage();
  const workersCpu = pids.reduce((total, pid) => total + cpuOf(pid), 0);
  return { callerRead, callerWritten, callerCpu: (user + system) / 1e6, workersCpu };
}

// The caller's figures leave out its loading of BullMQ and its connecting, which the wall time includes.
const hasFigures = cluster && process.platform === 'linux';
if (hasFigures) await host.dataset({ values: [] }).count();
const before = hasFigures && usage();
const start = performance.now();
await PLANS[plan]((options) => host.dataset(input, options)).writeParts(output);
reportFigures({ callSeconds: (performance.now() - start) / 1000 });
if (before)
  reportFigures(
    Object.fromEntries(Object.entries(usage()).map(([name, value]) => [name, value - before[name]])),
  );
await host.close();
