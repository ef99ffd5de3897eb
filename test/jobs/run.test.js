import { cpSync } from 'node:fs';
import { run, task } from 'spillway';
import { expect, test } from 'vitest';
import { ROOT, runScript } from '../support/command.js';
import { sandbox } from '../support/sandbox.js';
import { range, sharedFlags, testPool, WORK, work } from '../support/threads.js';

const module = (name, exportName) => task(new URL(`../tasks/${name}`, import.meta.url), exportName);

test('a job runs in another thread, and Buffers stay Buffers both ways', async () => {
  const { isBuffer, threadId } = await run(work('describe'), { bytes: Buffer.from('a') });
  expect([isBuffer, threadId > 0]).toEqual([true, true]);
  const value = { list: [Buffer.from('a')], map: new Map([[1, Buffer.from('b')]]), plain: Uint8Array.of(1) };
  expect(await run(work('echo'), value)).toStrictEqual(value);
});

test('ESM, CommonJS and TypeScript modules all run', async () => {
  const results = [
    run(task(WORK), 2),
    run(module('common.cjs'), 2),
    run(module('common.cjs', 'twice'), 5),
    run(module('typed.ts', 'length'), 'abc'),
    run(module('typed.js', 'length'), 'a'),
  ];
  expect(await Promise.all(results)).toEqual([4, 3, 10, 3, 1]);
});

test.skipIf(process.features.typescript)('TypeScript without tsx gets an error that says what to do', () => {
  const box = sandbox();
  cpSync(`${ROOT}test/tasks/typed.ts`, box.path('typed.ts'));
  const script = `
    import { run, task } from ${JSON.stringify(`${ROOT}dist/index.js`)};
    await run(task('typed.ts', 'length'), 'a').catch((error) => console.log(error.code, error.message));`;
  expect(runScript(script, { cwd: box.dir, env: {} }).stdout).toMatch(
    /^SPILLWAY_WORKER .*typed\.ts.*Install tsx/,
  );
});

test('waiting jobs start by priority, and the stats follow them', async () => {
  const pool = testPool(1);
  const flags = sharedFlags();
  const order = [];
  const jobs = [
    pool.run(work('hold'), { flags, index: 0 }),
    ...[1, 5, -1, 3].map((priority) =>
      pool.run(work('echo'), priority, { priority }).then((done) => order.push(done)),
    ),
  ];
  await expect.poll(() => pool.stats).toMatchObject({ queued: 4, running: 1, done: 0, failed: 0 });
  Atomics.store(flags, 0, 1);
  await Promise.all([...jobs, pool.run(work('fail'), 'range', { priority: -9 }).catch(() => {})]);
  expect([order, pool.stats]).toMatchObject([[5, 3, 1, -1], { queued: 0, running: 0, done: 5, failed: 1 }]);
});

test('all progress arrives, in order and before the result, and a flood still ends with its last value', async () => {
  const steps = [];
  await run(work('report'), 100, { onProgress: (step) => steps.push(step) });
  expect(steps).toEqual(range(100).map((index) => index + 1));
  await run(work('report'), 1e6, { onProgress: (step) => steps.push(step) });
  expect([steps.at(-1), steps.length < 50_000]).toEqual([1e6, true]);
});

test.each(['throw', 'exit', 'spin'])(
  'a job that fails by %s is tried again as often as allowed',
  async (how) => {
    const pool = testPool(1);
    const timeout = how === 'spin' ? 200 : undefined;
    expect(await pool.run(work('flaky'), { how, until: 2 }, { retries: 1, timeout })).toBe(2);
    const expected = {
      throw: { message: 'try 2' },
      exit: { code: 'SPILLWAY_WORKER' },
      spin: { code: 'SPILLWAY_TIMEOUT' },
    };
    await expect(pool.run(work('flaky'), { how, until: 3 }, { retries: 1, timeout })).rejects.toMatchObject(
      expected[how],
    );
    expect(pool.stats).toMatchObject({ queued: 0, running: 0, done: 1, failed: 1 });
  },
);

test.each(['poll', 'listen'])(
  "an abort reaches a job that would %s, and rejects with the signal's reason",
  async (how) => {
    const controller = new AbortController();
    const seen = sharedFlags();
    await expect(
      run(
        work('obey'),
        { how, seen },
        { signal: controller.signal, onProgress: () => controller.abort('enough') },
      ),
    ).rejects.toBe('enough');
    expect(seen[0]).toBe(1);
  },
);

test('an abort takes waiting jobs out of the queue, however many share its signal', async () => {
  const pool = testPool(1);
  const [flags, controller] = [sharedFlags(), new AbortController()];
  const holding = pool.run(work('hold'), { flags, index: 0 });
  const waiting = range(50).map(() =>
    pool.run(work('echo'), 1, { signal: controller.signal }).catch((reason) => reason),
  );
  controller.abort('enough');
  expect(await Promise.all(waiting)).toEqual(Array(50).fill('enough'));
  Atomics.store(flags, 0, 1);
  expect(await holding).toBe(0);
});

test("an error keeps its class, message, fields, cause and the thread's stack, and gains its input", async () => {
  const error = await run(work('fail'), 'range').catch((thrown) => thrown);
  expect([error instanceof RangeError, error.cause instanceof TypeError]).toEqual([true, true]);
  expect(error).toMatchObject({
    message: 'too far',
    code: 'E_FAR',
    row: { at: 7 },
    input: 'range',
    cause: { message: 'inner' },
    stack: expect.stringMatching(/at fail .*work\.js/),
  });
  await expect(run(work('fail'), 'own class')).rejects.toSatisfy(
    (own) => own instanceof SyntaxError && own.name === 'ParseError',
  );
});

test.each([
  ['throws null', work('fail'), 'null', 'SPILLWAY_WORKER', /threw null/],
  ['exits', work('fail'), 'exit', 'SPILLWAY_WORKER', /exited/],
  ['throws in a timer', work('fail'), 'later', 'SPILLWAY_WORKER', /too far/],
  ['runs out of heap', work('fail'), 'heap', 'SPILLWAY_WORKER', /out of heap/],
  ['returns a function', work('fail'), 'function', 'SPILLWAY_INPUT', /cannot cross threads/],
  ['is given a function', work('echo'), () => {}, 'SPILLWAY_INPUT', /cannot cross threads/],
  ['has no such export', work('missing'), 1, 'SPILLWAY_WORKER', /no such export.*echo/],
  ['is no function', work('jsonCodec'), 1, 'SPILLWAY_WORKER', /not a function/],
  ['has no file', module('missing.js'), 1, 'SPILLWAY_WORKER', /missing\.js: there is no such file.*bundled/],
])('a job that %s is rejected, while other work goes on', async (_, failing, input, code, message) => {
  const pool = testPool(2, { resourceLimits: { maxOldGenerationSizeMb: 32 } });
  const flags = sharedFlags();
  const other = pool.run(work('hold'), { flags, index: 0 });
  await expect(pool.run(failing, input)).rejects.toMatchObject({
    code,
    input,
    message: expect.stringMatching(message),
  });
  Atomics.store(flags, 0, 1);
  expect([await other, await pool.run(work('default'), 1)]).toEqual([0, 2]);
});
