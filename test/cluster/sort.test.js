import { createReadStream, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { sortFile, task } from 'spillway';
import { expect, test } from 'vitest';
import { sharedSite } from '../support/cluster.js';
import { spillway } from '../support/command.js';
import { longTest } from '../support/effort.js';
import { collector } from '../support/sorting.js';
import { range } from '../support/threads.js';

// Enough for a merge pass before the last one.
const rows = range(25_000).map((index) => `${(index * 7919) % 503},"row\n${index}"\n`);
const CSV = `k,text\n${rows.join('')}`;
const SORTED = `k,text\n${rows.toSorted((a, b) => Number.parseInt(a, 10) - Number.parseInt(b, 10)).join('')}`;
const SPILLING = { by: 'k:number', memory: '32KiB' };
const siteFor = sharedSite([1, 1]);

longTest('the output equals that of a local sort, whatever goes in and out', async (context) => {
  const site = await siteFor(context);
  const { box } = site;
  const cluster = site.cluster();
  const inside = box.write('shared/in.csv', CSV);
  const compression = task(new URL('../tasks/compressor.js', import.meta.url), 'gzipCompressor');
  const numbers = Float64Array.from(range(9000), (index) => Math.sin(index));
  for (const [input, options] of [
    [inside, { ...SPILLING, memory: '256KiB' }],
    [inside, { by: 'text:natural:desc' }],
    [box.write('outside.csv', CSV), { ...SPILLING, compression }],
    [
      box.write('shared/in.csv.gz', gzipSync(CSV)),
      { ...SPILLING, memory: '128KiB', unique: true, compression: 'lz4' },
    ],
    [[inside, inside], { ...SPILLING, memory: '256KiB', limit: 12_345 }],
    [box.write('shared/numbers', numbers), { format: 'f64', memory: '32KiB' }],
    [box.write('shared/empty', ''), {}],
  ]) {
    const { records, bytes } = await sortFile(input, box.path('local'), options);
    expect(await cluster.sortFile(input, box.path('remote'), options)).toMatchObject({ records, bytes });
    expect(box.read('remote', 'latin1') === box.read('local', 'latin1')).toBe(true);
  }
  const output = collector();
  const { spilledBytes } = await cluster.sortFile(createReadStream(inside), output, {
    ...SPILLING,
    memory: '256KiB',
  });
  expect([String(output.bytes()) === SORTED, spilledBytes > CSV.length, site.leftovers()]).toEqual([
    true,
    true,
    [],
  ]);

  const command = spillway(['sort', ...site.flags, '--by', 'k:number', '--progress', inside, '-o', inside]);
  expect([command.status, box.read('shared/in.csv') === SORTED, site.leftovers()]).toEqual([0, true, []]);
});

/** Whether a worker has a file open that it is writing. */
function isWriting({ pid }) {
  try {
    return readdirSync(`/proc/${pid}/fd`).some((fd) =>
      readlinkSync(`/proc/${pid}/fd/${fd}`).endsWith('.tmp'),
    );
  } catch {
    return false;
  }
}

/** Stops one of the workers in the middle of a task and returns it, unless the sort ends first. */
async function freezeOne(workers, isOver) {
  for (; !isOver(); await sleep(1)) {
    const worker = workers.find(isWriting);
    if (!worker) continue;
    worker.kill('SIGSTOP');
    while (!/\) T /.test(readFileSync(`/proc/${worker.pid}/stat`, 'utf8')));
    if (isWriting(worker)) return worker;
    worker.kill('SIGCONT');
  }
}

/** Sorts on two workers. Once `phase` has begun, one is frozen in the middle of a task and given to `strike`. */
async function sortAndStrike(site, phase, strike) {
  const { box, workers } = site;
  // A short phase may be over before a worker is caught.
  for (let victim; !victim; ) {
    let [freezing, striking, isOver] = [undefined, undefined, false];
    const onProgress = (progress) => {
      if (progress.phase === phase) freezing ??= freezeOne(workers, () => isOver);
      striking ??= freezing?.then((worker) => worker && strike(worker));
    };
    await site
      .cluster()
      .sortFile(box.write('shared/in.csv', CSV), box.path('out'), { ...SPILLING, onProgress });
    isOver = true;
    expect(freezing, `the sort has no phase ${phase}`).toBeDefined();
    [victim] = await Promise.all([freezing, striking]);
    expect([box.read('out') === SORTED, site.leftovers()]).toEqual([true, []]);
  }
}

test.for(['read', 'merge', 'write'])(
  'the output survives a worker that is killed in the phase %s',
  async (phase, context) => {
    await sortAndStrike(await siteFor(context), phase, (worker) => worker.kill('SIGKILL') && worker.ended);
  },
);

test('the output survives a worker that is paused past its lock and then goes on', async (context) => {
  const site = await siteFor(context);
  site.ask('DEL', 'bull:spillway:events');
  await sortAndStrike(site, 'read', async (worker) => {
    while (!site.ask('XRANGE', 'bull:spillway:events', '-', '+').includes('stalled')) await sleep(20);
    worker.kill('SIGCONT');
  });
});

test.for(['SIGTERM', 'SIGKILL'])(
  'the output survives a restart of Redis after %s',
  async (signal, context) => {
    const site = await siteFor(context);
    await sortAndStrike(site, 'read', async (worker) => {
      site.redis.kill(signal);
      await site.redis.ended;
      worker.kill('SIGCONT');
      await sleep(300);
      await site.startRedis();
    });
  },
);

test('bad input fails with the local message, an abort with its reason, and both clean up', async (context) => {
  const site = await siteFor(context);
  const { box } = site;
  const [cluster, output] = [site.cluster(), box.write('shared/out', 'old')];
  const bad = box.write('shared/bad.jsonl', `${'{"k":1}\n'.repeat(9000)}{"k":\n`);
  const { code, message } = await sortFile(bad, output, SPILLING).catch((error) => error);
  await expect(cluster.sortFile(bad, output, SPILLING)).rejects.toMatchObject({ code, message });
  expect(site.leftovers()).toEqual([]);

  for (const phase of ['read', 'merge', 'write']) {
    const controller = new AbortController();
    const onProgress = (progress) =>
      progress.phase === phase && progress.bytes > 100 && controller.abort('enough');
    const sorting = cluster.sortFile(box.write('shared/in.csv', CSV), output, {
      ...SPILLING,
      onProgress,
      signal: controller.signal,
    });
    await expect(sorting).rejects.toBe('enough');
    expect([box.read('shared/out'), site.leftovers()]).toEqual(['old', []]);
  }
});
