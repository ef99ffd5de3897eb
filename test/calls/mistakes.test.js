// What a slow call's errors carry, and what is said of options and values in the wrong place.

import { Pool, task } from 'spillway';
import { expect, onTestFinished, test, vi } from 'vitest';
import { everyWay, parseLines, pool } from '../support/datasets.js';
import { sandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

const same = (row) => row;
const rowsOf = (count, options) => pool.dataset({ values: range(count) }, options);

function mute() {
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
}

test.each([
  ['a dataset', (call) => rowsOf(1).map(call, { retries: 1 }).toArray()],
  ['map', (call) => pool.map(call, [0], { retries: 1 }).toArray()],
  ['run', async (call) => [await pool.run(call, 0, { retries: 1 })]],
])('in %s, a Date as retryAfter is the time of the next try', async (_, start) => {
  const refuses = (_, { attempt, data: due }) => {
    if (attempt > 1) return Date.now() - due[0];
    due[0] = Date.now() + 150;
    throw Object.assign(new Error('later'), { retryAfter: new Date(due[0]) });
  };
  const [late] = await start(task(refuses, { data: new Float64Array(new SharedArrayBuffer(8)) }));
  expect(late).toBeGreaterThan(-3);
});

test.each([
  ['5000', 1],
  [NaN, 1],
  [new Date(NaN), 1],
  [null, 0],
  [-1, 0],
  [new Date(0), 0],
])('a retryAfter of %o gives a dataset %i warnings', async (retryAfter, count) => {
  mute();
  const refuses = async (row, { attempt, data }) => {
    if (attempt === 1) throw Object.assign(new Error('later'), data);
    return row;
  };
  const rows = rowsOf(30).map(task(refuses, { data: { retryAfter } }), { retries: 1, concurrency: 2 });
  expect(await rows.toArray()).toEqual(range(30));
  expect(rows.stats.warnings.map(({ message }) => message)).toEqual(
    Array(count).fill(expect.stringMatching(/retryAfter is .* ignored.* Number\(text\) \* 1000/)),
  );
});

test('a reject and a failure name the causes of their error', async () => {
  const fails = async (row) => {
    const circle = new Error('round');
    circle.cause = new Error('about', { cause: circle });
    throw [
      new TypeError('fetch failed', { cause: new Error('no socket', { cause: 'ECONNRESET' }) }),
      new TypeError('fetch failed', { cause: new AggregateError([new Error('connect ECONNREFUSED')]) }),
      new Error('lookup: no such key', { cause: new Error('no such key') }),
      new Error('refused', { cause: { status: 503 } }),
      circle,
    ][row];
  };
  const box = sandbox();
  await rowsOf(5, { rejects: box.path('bad.jsonl') })
    .map(fails, { retries: 1 })
    .count();
  expect(parseLines(box.read('bad.jsonl')).map(({ message }) => message)).toEqual([
    'fetch failed: no socket: ECONNRESET',
    'fetch failed: connect ECONNREFUSED',
    'lookup: no such key',
    'refused: { status: 503 }',
    expect.stringMatching(/^round: about/),
  ]);
  await expect(rowsOf(1).map(fails).count()).rejects.toThrow(/: fetch failed: no socket: ECONNRESET$/);
});

test.each([
  ['concurrency', (options) => pool.map(same, [1], options).toArray(), 'new Pool({ concurrency })'],
  ['concurrency', (options) => pool.run(same, 1, options), 'new Pool({ concurrency })'],
  ['expose', (options) => pool.run(same, 1, options), 'task(fn, { expose })'],
  ['rejects', (options) => pool.map(same, [1], options).toArray(), 'settle'],
  ['rate', (options) => new Pool(options), 'map(fn, inputs, { rate })'],
  ['rejects', (options) => rowsOf(1).map(same, options), 'dataset(source, { rejects })'],
  ['signal', (options) => rowsOf(1).filter(same, options), 'dataset(source, { signal })'],
  ['expose', (options) => rowsOf(1).flatMap(same, options), 'task(fn, { expose })'],
  ['rejects', (options) => rowsOf(1).write('never.csv', options), 'dataset(source, { rejects })'],
  ...['retries', 'rate', 'timeout', 'backoff'].map((name) => [
    name,
    (options) => rowsOf(1, options),
    `.map(fn, { ${name} })`,
  ]),
])('the error for a misplaced %s says where it belongs (%#)', async (name, call, home) => {
  await expect((async () => call({ [name]: 1 }))()).rejects.toThrow(home);
});

test('a long number is rounded by a map and kept by a filter, as the warning says', async () => {
  mute();
  const box = sandbox();
  const line = '{"id":9007199254740993,"city":"a"}\n';
  const path = box.write('in.jsonl', line);
  const results = await everyWay(box, async (open) => {
    const written = async (rows) => {
      const { warnings } = await rows.write(box.path('out.jsonl'));
      return [box.read('out.jsonl'), warnings.map(({ message }) => message)];
    };
    return [
      await written(open(path).map((row) => ({ ...row, city: 'a' }))),
      await written(open(path).filter((row) => row.city)),
      await written(open(path).filter(async (row) => row.id > 0, { concurrency: 2, retries: 1 })),
      await written(open(path).sort((row) => `${row.id}`.length)),
    ];
  });
  const warned = [
    expect.stringMatching(/for your code it was rounded to 9007199254740992.* filter .* exact/),
  ];
  expect(results).toEqual([
    [line.replace('993', '992'), warned],
    [line, warned],
    [line, warned],
    [line, []],
  ]);
});
