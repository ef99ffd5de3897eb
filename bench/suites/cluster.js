import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { fileURLToPath } from 'node:url';
import { BenchError } from '../harness/error.js';
import { raceTable } from '../harness/report.js';
import { CONTENDERS, describeMethod, raceSorts } from '../harness/sort-race.js';

const BIN = fileURLToPath(new URL('../../bin/spillway.js', import.meta.url));

export const summary = 'sort on two one-thread workers through Redis, beside the local sort';
export const workloads = { overhead: ['spillway'] };

export async function run(_, settings) {
  if (spawnSync('redis-server', ['--version']).status !== 0)
    return 'Skipped: redis-server is not on the PATH.';
  const port = await freePort();
  const flags = ['--redis', `redis://127.0.0.1:${port}`, '--shared-dir', settings.dir];
  const children = [];
  const stop = () => children.splice(0).map((child) => child.kill('SIGKILL'));
  const start = (program, args, ready) =>
    new Promise((resolve, reject) => {
      const child = spawn(program, args, { cwd: settings.scratch });
      children.push(child.on('exit', () => reject(new BenchError(`${program} ended before it was ready`))));
      for (const stream of [child.stdout, child.stderr])
        stream.on('data', (text) => text.includes(ready) && resolve());
    });
  process.once('exit', stop);
  try {
    await start('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`], 'Ready to accept');
    for (const _ of [1, 2])
      await start(process.execPath, [BIN, 'worker', ...flags, '--parallel', '1'], 'serving');
    // Four tasks at once is what a caller chooses for two threads.
    const { command } = CONTENDERS.spillway({ threads: 4 });
    const remote = {
      label: 'Two workers of one thread',
      command: (...args) => [...command(...args), ...flags],
    };
    const race = await raceSorts('lines', [CONTENDERS.spillway(), remote], settings);
    return `${raceTable([race])}\n\n${describeMethod(settings)} RSS is the caller's alone.`;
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
