// One pool that serves many requests: their contexts, those that give up, and errors that belong to none.

import { AsyncLocalStorage } from 'node:async_hooks';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { expect, onTestFinished, test } from 'vitest';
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
