import { task } from 'spillway';
import { expect } from 'vitest';
import { sharedSite } from '../support/cluster.js';
import { longTest } from '../support/effort.js';
import { coded } from '../support/errors.js';
import { firstDifference, range, testPool, work } from '../support/threads.js';
import { shaped } from '../tasks/cluster.js';
import { rowOf } from '../tasks/work.js';

const TASKS = new URL('../tasks/cluster.js', import.meta.url);
const shards = range(6).map((shard) => ({ shard, count: shard === 3 ? 0 : 700 }));
const rows = shards.flatMap(({ shard, count }) => range(count).map((index) => rowOf(shard, index)));
const byKey = (a, b) => a.key - b.key;
const siteFor = sharedSite([1, 1, 1]);

longTest('produce gives the items of a pool, in input order, as they arrive or sorted', async (context) => {
  const site = await siteFor(context);
  const cluster = site.cluster();
  const sorted = rows.toSorted(byKey);
  for (const [options, expected] of [
    [{ order: 'input', compression: 'lz4', maxDisk: 0 }, rows],
    [{ order: 'input', codec: work('jsonCodec') }, rows.map((row) => ({ ...row, isDecoded: true }))],
    [{ by: 'key' }, sorted],
    [{ by: 'key', memory: '32KiB', compression: work('gzipCompressor') }, sorted],
    [{ by: work('keyOf'), limit: 100 }, rows.toSorted((a, b) => b.key - a.key).slice(0, 100)],
    [{ by: 'key', unique: true }, sorted.filter((row, index) => row.key !== sorted[index - 1]?.key)],
    [{ compare: (a, b) => a.key - b.key }, sorted],
  ])
    expect(
      firstDifference(await cluster.produce(work('rows'), shards, options).toArray(), expected),
    ).toBeUndefined();

  const heard = [];
  const arrived = await cluster
    .produce(work('rows'), shards, { onProgress: (count, { shard }) => (heard[shard] = count) })
    .toArray();
  expect(
    firstDifference(
      arrived.toSorted((a, b) => a.shard - b.shard),
      rows,
    ),
  ).toBeUndefined();
  expect(heard).toEqual(shards.map(({ count }) => count));

  const varied = range(7).flatMap((shard) => [...shaped(shard)]);
  expect(await cluster.produce(task(TASKS, 'shaped'), range(7), { order: 'input' }).toArray()).toEqual(
    varied,
  );
  expect(await cluster.produce(task(TASKS, 'shaped'), range(7), { by: 'key' }).toArray()).toEqual(
    varied.toSorted(byKey),
  );

  const pool = testPool(1);
  for (const options of [{}, { by: [] }]) {
    expect(await cluster.produce(work('each'), [], options).toArray()).toEqual([]);
    for (const [name, input] of [
      ['misbehave', { how: 'throw' }],
      ['echo', 5],
    ]) {
      const { code, message } = await pool
        .produce(work(name), [input], options)
        .toArray()
        .catch((error) => error);
      const error = await cluster
        .produce(work(name), [input], options)
        .toArray()
        .catch((thrown) => thrown);
      expect([error.code, error.message, error.input]).toEqual([code, message, input]);
    }
  }
  await expect(
    cluster.produce(work('rows'), shards, { by: 'key', maxDisk: '10KiB' }).toArray(),
  ).rejects.toEqual(coded('LIMIT', /maxDisk/));
  for await (const _ of cluster.produce(work('rows'), shards)) break;

  const unread = [{ order: 'input' }, { by: 'key' }].map((options) =>
    cluster.produce(work('rows'), shards, options),
  );
  await cluster.close();
  expect(firstDifference(await unread[0].toArray(), rows)).toBeUndefined();
  expect(firstDifference(await unread[1].toArray(), sorted)).toBeUndefined();
  expect(site.leftovers()).toEqual([]);
});

longTest('a producer whose worker is killed half way gives each item once', async (context) => {
  const site = await siteFor(context);
  const { workers } = site;
  const expected = range(2).flatMap((shard) => range(20_000).map((index) => ({ shard, index })));
  for (const [round, options] of [{ order: 'input' }, { by: 'shard' }].entries()) {
    let tries = 0;
    const onProgress = (pid) => {
      if (++tries === 1) workers.find((worker) => worker.pid === pid).kill('SIGKILL');
      else site.box.write(`go${round}`, '');
    };
    const inputs = [{ shard: 0, path: site.box.path(`go${round}`) }, { shard: 1 }];
    const items = await site
      .cluster()
      .produce(task(TASKS, 'pausing'), inputs, { ...options, onProgress })
      .toArray();
    expect([firstDifference(items, expected), tries, site.leftovers()]).toEqual([undefined, 2, []]);
  }
});
