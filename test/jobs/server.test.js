// One pool that serves many requests: their contexts, those that give up, and errors that belong to none.

import { AsyncLocalStorage } from 'node:async_hooks';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { task, tasks } from 'spillway';
import { expect, onTestFinished, test } from 'vitest';
import { coded } from '../support/errors.js';
import { testPool } from '../support/threads.js';

test.each([
  ['run', (pool, task, id, options) => pool.run(task, id, options)],
  ['map', (pool, task, id, options) => pool.map(task, [id], options).toArray()],
])('the progress and events of %s come in the async context of their own call', async (_, start) => {
  const pool = testPool(1);
  const request = new AsyncLocalStorage();
  const seen = { a: [], b: [], c: [] };
  const onProgress = (id) => seen[id].push(request.getStore());
  const onEvent = ({ input }) => onProgress(input);
  for (const name of ['spillway:job:start', 'spillway:job:end']) {
    subscribe(name, onEvent);
    onTestFinished(() => unsubscribe(name, onEvent));
  }
  const report = (id, job) => job.progress(id);
  await Promise.all(Object.keys(seen).map((id) => request.run(id, start, pool, report, id, { onProgress })));
  expect(seen).toEqual({ a: [...'aaa'], b: [...'bbb'], c: [...'ccc'] });
});

test('an error that ends an idle thread becomes a warning, and the pool goes on', async () => {
  const pool = testPool(1);
  const { port1, port2 } = new MessageChannel();
  const listen = (port) => void port.once('message', (text) => Promise.reject(new Error(text)));
  await pool.run(listen, port2, { transfer: [port2] });
  port1.postMessage('connection lost');
  const [warning] = await once(process, 'warning');
  expect([warning.name, warning.message]).toEqual([
    'SpillwayWarning',
    expect.stringMatching(/idle.*connection lost/),
  ]);
  expect(await pool.run(() => 1)).toBe(1);
});

test('options for a module that are in the wrong place are refused, with the right one', () => {
  expect(() => tasks('work.js', { setup: 'open' })).toThrow(
    coded('OPTION', /task\(url, exportName, options/),
  );
  expect(() => task('work.js', { setup: 'open' })).toThrow(coded('OPTION', /task\(url, 'default', options/));
});
