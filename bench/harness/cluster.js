// A Redis on loopback, and workers of one thread each.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { fileURLToPath } from 'node:url';
import { BenchError } from './error.js';

const BIN = fileURLToPath(new URL('../../bin/spillway.js', import.meta.url));
const TASKS = fileURLToPath(new URL('../workloads', import.meta.url));

/** Calls `work` with a queue for each of the `sizes`: its `options` for a Cluster, its `flags` and its workers' `pids`. */
export async function withClusters(sizes, { dir, scratch }, work) {
  const port = await freePort();
  const connection = `redis://127.0.0.1:${port}`;
  const children = [];
  const stop = () => children.splice(0).map((child) => child.kill('SIGKILL'));
  const start = (program, args, ready) =>
    new Promise((resolve, reject) => {
      const child = spawn(program, args, { cwd: scratch });
      children.push(child.on('exit', () => reject(new BenchError(`${program} ended before it was ready`))));
      for (const stream of [child.stdout, child.stderr])
        stream.on('data', (text) => text.includes(ready) && resolve(child.pid));
    });
  const startQueue = async (size) => {
    const queue = `of-${size}`;
    const flags = ['--redis', connection, '--shared-dir', dir, '--queue', queue];
    const args = [BIN, 'worker', ...flags, '--tasks', TASKS, '--parallel', '1'];
    const pids = await Promise.all(
      Array.from({ length: size }, () => start(process.execPath, args, 'serving')),
    );
    return { options: { connection, sharedDir: dir, queue }, flags, pids };
  };
  process.once('exit', stop);
  try {
    await start('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`], 'Ready to accept');
    return await work(await Promise.all(sizes.map(startQueue)));
  } finally {
    stop();
  }
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}
