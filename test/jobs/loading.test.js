import { rmSync } from 'node:fs';
import { task } from 'spillway';
import { expect, test, vi } from 'vitest';
import { coded } from '../support/errors.js';
import { sandbox } from '../support/sandbox.js';
import { collect, testPool, work } from '../support/threads.js';

/** A module that throws while the file `cause` is there. With `once`, it removes that file as it throws. */
function fragile(box, { once }) {
  const cause = JSON.stringify(box.write('cause', ''));
  return box.write(
    'fragile.mjs',
    `import { existsSync, rmSync } from 'node:fs';
     if (existsSync(${cause})) { if (${once}) rmSync(${cause}); throw new Error('not yet'); }
     export default (number) => -number;`,
  );
}

test('a module whose import has failed is loaded afresh by the next call', async () => {
  const [box, pool] = [sandbox(), testPool(1)];
  fragile(box, { once: false });
  const negate = task(box.write('outer.mjs', "export { default } from './fragile.mjs';"));
  await expect(pool.run(negate, 1)).rejects.toEqual(coded('WORKER', /Cannot load .*not yet/));
  rmSync(box.path('cause'));
  expect(await pool.run(negate, 1)).toBe(-1);
});

test('a failed load uses one of the retries, in run and in map', async () => {
  const pool = testPool(1);
  expect(await pool.run(task(fragile(sandbox(), { once: true })), 1, { retries: 1 })).toBe(-1);
  expect(await collect(pool.map(task(fragile(sandbox(), { once: true })), [1, 2], { retries: 1 }))).toEqual([
    -1, -2,
  ]);
});

test('a key function that the calling thread could not load is loaded afresh too', async () => {
  const pool = testPool(1);
  const by = task(fragile(sandbox(), { once: true }));
  await expect(collect(pool.sort([1, 2], { by }))).rejects.toEqual(coded('WORKER', /not yet/));
  expect(await collect(pool.sort([1, 2], { by }))).toEqual([2, 1]);
});

test('a top-level await that can never settle is an error, and one that takes a while is not', async () => {
  const [box, pool] = [sandbox(), testPool(2)];
  const waiting = (name, wait) =>
    task(box.write(name, `await new Promise(${wait}); export default () => 'loaded';`));
  const slow = pool.run(waiting('slow.mjs', '(done) => setTimeout(done, 1200)'), 0, { timeout: 300 });
  await expect(pool.run(waiting('never.mjs', '() => {}'), 0)).rejects.toEqual(
    coded('WORKER', /never\.mjs.*top-level await/),
  );
  expect([await slow, await pool.run(work('default'), 1)]).toEqual(['loaded', 2]);
});

test('a module that spins while it loads times out after the allowance for loading', async ({
  onTestFinished,
}) => {
  const loading = testPool(1).run(task(sandbox().write('spin.mjs', 'for (;;);')), 0, { timeout: 300 });
  const now = performance.now() + 10_300;
  const clock = vi.spyOn(performance, 'now').mockReturnValue(now);
  onTestFinished(() => clock.mockRestore());
  await expect(loading).rejects.toEqual(coded('TIMEOUT', /did not finish loading .*300 ms and 10 s more/));
});
