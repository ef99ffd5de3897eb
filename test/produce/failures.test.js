import { produce } from 'spillway';
import { expect, test } from 'vitest';
import { runScript } from '../support/command.js';
import { openFilesIn, sandbox } from '../support/sandbox.js';
import { collect, testPool, WORK, work } from '../support/threads.js';

test.each([{}, { order: 'input' }, { by: [] }])(
  'a producer that exits is named, and the loop does not end as if complete (%o)',
  async (options) => {
    const seen = [];
    await expect(collect(produce(work('misbehave'), [{ how: 'exit' }], options), seen)).rejects.toMatchObject(
      {
        code: 'SPILLWAY_WORKER',
        input: { how: 'exit' },
        message: expect.stringMatching(
          /misbehave of .*work\.js on the input { how: 'exit' }.*exited with code: 0/,
        ),
      },
    );
    expect(seen).toEqual(options.by ? [] : [1, 2]);
  },
);

test('a producer that throws stops the others, which clean up, and no file stays open', async () => {
  const box = sandbox();
  const pool = testPool(2);
  const inputs = async function* () {
    yield { path: box.path('log') };
    await expect.poll(() => items.stats.spilledBytes, { timeout: 20_000 }).toBeGreaterThan(0);
    yield { how: 'throw' };
  };
  const items = pool.produce(work('misbehave'), inputs(), { memory: '1KiB', tmpDir: box.spill });
  await expect.poll(() => pool.stats, { timeout: 20_000 }).toMatchObject({ failed: 1, cancelled: 1 });
  await expect(collect(items)).rejects.toThrow(TypeError);
  expect([box.read('log'), openFilesIn(box.spill)]).toEqual(['cleaned up', 0]);
  expect(await pool.run(work('default'), 4)).toBe(8);
});

test('an item that cannot travel, and a function that is no producer, are refused', async () => {
  await expect(collect(produce(work('misbehave'), [{ how: 'function' }]))).rejects.toMatchObject({
    code: 'SPILLWAY_INPUT',
  });
  await expect(collect(produce(work('default'), [1]))).rejects.toThrow(/returned 2.*use map\(\)/);
});

test('an error of the inputs is the error of the loop', async () => {
  const failure = new Error('no more inputs');
  function* inputs() {
    yield [1];
    throw failure;
  }
  await expect(collect(produce(work('each'), inputs()))).rejects.toBe(failure);
});

test('a break ends a producer that waits and one that spins, and the process exits by itself', () => {
  const script = `
    import { produce, task } from 'spillway';
    const items = produce(task(${JSON.stringify(WORK)}, 'misbehave'), [{ how: 'wait' }, { how: 'spin' }], { threads: 2 });
    let count = 0;
    for await (const item of items) if (++count === 4) break;
    await items.close();
    console.log('closed');`;
  expect(runScript(script)).toMatchObject({ status: 0, stdout: 'closed\n', stderr: '' });
});
