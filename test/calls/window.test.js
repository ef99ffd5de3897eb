// `concurrency` as a sliding window, and what a `limit` spares.

import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { task } from 'spillway';
import { expect, onTestFinished, test, vi } from 'vitest';
import { everyWay, failEveryWay, jsonLines, parseLines, pool } from '../support/datasets.js';
import { piscinaPool } from '../support/executor.js';
import { sandbox } from '../support/sandbox.js';
import { range, sharedFlags, testPool } from '../support/threads.js';

const lines = (count) => `${range(count).join('\n')}\n`;
const [STARTED, , MOST_RUNNING] = range(3);

/** Counts its calls. That for the row `slow` ends only when `until` calls have started. */
function counted(row, { data: { counts, slow = 0, until = 0 } }) {
  Atomics.add(counts, 0, 1);
  const running = Atomics.add(counts, 1, 1) + 1;
  if (running > counts[2]) Atomics.store(counts, 2, running);
  const wait = async () => {
    await new Promise((resolve) => setImmediate(setImmediate, resolve));
    while (Number(row) === slow && Atomics.load(counts, 0) < until)
      await new Promise((resolve) => setTimeout(resolve, 1));
    Atomics.sub(counts, 1, 1);
    return row;
  };
  return wait();
}

function counting(data) {
  const counts = sharedFlags(3);
  return { counts, call: task(counted, { data: { counts, ...data } }) };
}

const SOURCES = {
  file: (count) => sandbox().write('rows.txt', lines(count)),
  values: (count) => ({ values: range(count).map(String) }),
  stream: (count) => Readable.from([lines(count)]),
};

test.each(Object.keys(SOURCES))('a slow call in a %s holds up none of the next thousand', async (name) => {
  const { counts, call } = counting({ until: 1000 });
  const rows = pool.dataset(SOURCES[name](3000), { threads: 1 }).map(call, { concurrency: 20 });
  expect(await rows.toArray()).toEqual(range(3000).map(String));
  expect([counts[STARTED], counts[MOST_RUNNING]]).toEqual([3000, 20]);
});

test('so it is before a sort, in mapBatches, and in the map of a pool', async () => {
  const sorted = counting({ until: 500 });
  const rows = pool.dataset(SOURCES.file(600), { threads: 1 }).map(sorted.call, { concurrency: 20 });
  expect(await rows.sort().toArray()).toEqual(range(600).map(String).sort());

  const batched = counting({ until: 100 });
  const batches = pool.dataset(SOURCES.file(100)).mapBatches(batched.call, { size: 1, concurrency: 5 });
  expect(await batches.toArray()).toEqual(range(100).map(String));

  const mapped = counting({ slow: 200, until: 300 });
  expect(await testPool(1, { concurrency: 4 }).map(mapped.call, range(300)).toArray()).toEqual(range(300));
});

test('so it is on a Piscina', async () => {
  const [{ counts, call }, borrowed] = [counting({ until: 500 }), piscinaPool(1)];
  onTestFinished(() => borrowed.close());
  expect(await borrowed.dataset(SOURCES.file(600)).map(call, { concurrency: 20 }).count()).toBe(600);
  expect(counts[MOST_RUNNING]).toBe(20);
});

test('each step keeps its own concurrency while splits overlap', async () => {
  const [many, one] = [counting({ until: 300 }), counting()];
  const rows = pool.dataset(SOURCES.file(1000), { threads: 1 }).map(many.call, { concurrency: 8 });
  expect(await rows.map(one.call).count()).toBe(1000);
  expect([many.counts[MOST_RUNNING], one.counts[MOST_RUNNING]]).toEqual([8, 1]);
});

test('large results behind a slow call stop the window before they fill the memory', async () => {
  // The slow call ends when no other has started for many turns of the event loop.
  const make = async (row, { data: counts }) => {
    if (Number(row) !== 2000) await new Promise(setImmediate);
    else
      for (let [seen, quiet] = [0, 0]; quiet < 100; await new Promise(setImmediate))
        [seen, quiet] = [counts[0], counts[0] === seen ? quiet + 1 : 0];
    if (row <= 2000) return '';
    counts[2] = Math.max(counts[2], ++counts[0] - counts[1]);
    return Buffer.allocUnsafe(2 ** 20);
  };
  const take = ({ length }, { data: counts }) => length && ++counts[1];
  const data = sharedFlags(3);
  const rows = pool.dataset(SOURCES.file(2600), { threads: 1, memory: '8MiB' });
  expect(await rows.map(task(make, { data }), { concurrency: 10 }).map(task(take, { data })).count()).toBe(
    2600,
  );
  expect(data[0]).toBe(599);
  expect(data[2]).toBeLessThanOrEqual(30);
});

test('bad rows, and the first failure, keep their places however far the window has read ahead', async () => {
  const box = sandbox();
  const text = range(900).map((id) =>
    id % 70 === 30 ? `{"id":${id}\n` : jsonLines([{ id, a: { b: [id] } }]),
  );
  const path = box.write('rows.jsonl', text.join(''));
  // It returns a promise only for some rows, and some of those are slow.
  const uneven = (row) => {
    const made = () => {
      if (row.id % 50 === 20) throw new Error(`no ${row.id}`);
      return { ...row, twice: row.id * 2 };
    };
    if (row.id % 3 < 2) return made();
    return new Promise((resolve) => setTimeout(resolve, row.id % 7 === 6 ? 5 : 0)).then(made);
  };
  const picky = async ({ id }) => {
    if (id % 45 === 44) throw new Error(`never ${id}`);
    return id % 2;
  };
  const plan = (rows) => rows.map(uneven, { concurrency: 16 }).filter(picky, { concurrency: 3 });
  const isBad = (id) => id % 70 === 30 || id % 50 === 20 || id % 45 === 44;
  const rejects = box.path('rejects.jsonl');
  for (const limit of [Infinity, 100]) {
    const [rows, badLines] = await everyWay(box, async (open) => [
      await plan(open(path, { rejects })).limit(limit).toArray(),
      parseLines(readFileSync(rejects, 'utf8')).map(({ line }) => line),
    ]);
    const kept = range(900)
      .filter((id) => !isBad(id) && id % 2)
      .slice(0, limit);
    expect(rows).toEqual(kept.map((id) => ({ id, a: { b: [id] }, twice: id * 2 })));
    const read = limit === Infinity ? 900 : kept.at(-1);
    expect(badLines).toEqual(
      range(read)
        .filter(isBad)
        .map((id) => id + 1),
    );
  }
  expect(await failEveryWay(box, (open) => plan(open(path)).count())).toMatchObject({ line: 21 });
});

test('rows that pass a filter are written as they were read', async () => {
  const box = sandbox();
  const rows = range(20_000).map((id) => `${id},"é ${id}"`);
  const path = box.write('rows.csv', `id,text\n${rows.join('\n')}\n`);
  await pool
    .dataset(path)
    .filter(async ({ id }) => id % 3, { concurrency: 50 })
    .write(box.path('out.csv'));
  expect(readFileSync(box.path('out.csv'), 'utf8')).toBe(
    `id,text\n${rows.filter((_, id) => id % 3).join('\n')}\n`,
  );
});

test.each([
  [5, { concurrency: 50 }],
  [5, {}],
  [700, { concurrency: 50, retries: 1 }],
])('limit(%i) after a map with %o makes just so many calls', async (limit, options) => {
  for (const source of Object.values(SOURCES)) {
    const { counts, call } = counting();
    const rows = await pool.dataset(source(5000)).map(call, options).limit(limit).toArray();
    expect([rows, counts[STARTED]]).toEqual([range(limit).map(String), limit]);
  }
});

test('with rejects a limit makes no call too many, and behind a filter no more than are in flight', async () => {
  const rejecting = counting();
  const rows = pool.dataset(SOURCES.file(5000), { rejects: sandbox().path('bad.jsonl') });
  expect(await rows.map(rejecting.call, { concurrency: 50 }).limit(5).count()).toBe(5);
  expect(rejecting.counts[STARTED]).toBe(5);

  const { counts, call } = counting();
  const rare = pool
    .dataset(SOURCES.file(5000))
    .map(call, { concurrency: 50 })
    .filter((row) => row % 100 === 99);
  expect(await rare.limit(5).toArray()).toEqual(['99', '199', '299', '399', '499']);
  expect(counts[STARTED]).toBeLessThanOrEqual(500 + 50);
});

test('the calls in flight see their signal abort when the run is cancelled or has failed', async () => {
  const waitsForAbort = async (row, { signal, data: counts }) => {
    Atomics.add(counts, 0, 1);
    while (row === 'bad' && Atomics.load(counts, 0) < 4) await new Promise(setImmediate);
    if (row === 'bad') throw new Error('bad');
    await new Promise((resolve) => signal.addEventListener('abort', resolve));
    Atomics.add(counts, 1, 1);
  };
  for (const first of ['bad', 'good']) {
    const [counts, controller] = [sharedFlags(2), new AbortController()];
    const rows = pool.dataset({ values: [first, 1, 2, 3] }, { threads: 1, signal: controller.signal });
    const ended = rows
      .map(task(waitsForAbort, { data: counts }), { concurrency: 4 })
      .count()
      .catch((error) => error);
    await vi.waitFor(() => expect(counts[0]).toBe(4), 20_000);
    if (first === 'good') controller.abort(new Error('good'));
    expect((await ended).message).toContain(first);
    await vi.waitFor(() => expect(counts[1]).toBe(first === 'bad' ? 3 : 4), 20_000);
  }
});
