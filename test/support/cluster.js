// A real Redis on loopback, and workers in processes of their own. All end with the running test.

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { Cluster } from 'spillway/bullmq';
import { onTestFinished } from 'vitest';
import { BIN, ROOT } from './command.js';
import { sandbox } from './sandbox.js';

export const PASSWORD = 'hunter2';
const hasRedis = spawnSync('redis-server', ['--version']).status === 0;
if (!hasRedis && process.env.REQUIRE_REDIS)
  throw new Error('REQUIRE_REDIS is set, and redis-server is not on the PATH');

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Starts a program, and waits until it has printed `ready`. */
async function start(program, args, ready) {
  const child = Object.assign(spawn(program, args), { printed: '' });
  child.ended = once(child, 'exit');
  onTestFinished(() => child.kill('SIGKILL') && child.ended);
  await new Promise((resolve, reject) => {
    const hear = (piece) => {
      child.printed += piece;
      if (child.printed.includes(ready)) resolve();
    };
    for (const stream of [child.stdout, child.stderr]) stream.on('data', hear);
    child.ended.then(() => reject(new Error(`${program} ended: ${child.printed}`)));
  });
  return child;
}

export async function testSite({ skip }) {
  if (!hasRedis) console.warn('Skipped a test of the cluster: redis-server is not on the PATH');
  skip(!hasRedis, 'redis-server is not on the PATH');
  const box = sandbox();
  const [port, sharedDir] = [String(await freePort()), box.path('shared')];
  mkdirSync(sharedDir);
  const url = `redis://:${PASSWORD}@127.0.0.1:${port}`;
  const settings = [
    '--bind',
    '127.0.0.1',
    '--port',
    port,
    '--requirepass',
    PASSWORD,
    '--dir',
    box.dir,
    '--appendonly',
    'yes',
  ];
  const site = {
    box,
    url,
    port: Number(port),
    sharedDir,
    flags: ['--redis', url, '--shared-dir', sharedDir],
    startRedis: async () => (site.redis = await start('redis-server', settings, 'Ready to accept')),
    startWorker: ({ shared = sharedDir, tasks = `${ROOT}test/tasks`, threads = '1' } = {}) =>
      start(
        process.execPath,
        [
          BIN,
          'worker',
          '--redis',
          url,
          '--shared-dir',
          shared,
          ...(tasks ? ['--tasks', tasks] : []),
          '--parallel',
          threads,
          '--lock',
          '1',
        ],
        'serving',
      ),
    cluster(options) {
      const cluster = new Cluster({ connection: url, sharedDir, ...options });
      onTestFinished(() => cluster.close({ cancel: true }));
      return cluster;
    },
    ask: (...command) =>
      spawnSync('redis-cli', ['-p', port, '-a', PASSWORD, ...command], { encoding: 'utf8' })
        .stdout.split('\n')
        .filter(Boolean),
    /** What calls have left behind, which the few keys of the queue itself are not. */
    leftovers: () => [
      ...readdirSync(sharedDir).filter((name) => name.startsWith('.')),
      ...site
        .ask('KEYS', '*')
        .filter((key) => !/^bull:spillway:(meta|id|pc|marker|events|stalled|stalled-check)$/.test(key)),
    ],
  };
  await site.startRedis();
  return site;
}
