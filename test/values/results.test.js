import { sort } from 'spillway';
import { expect, test } from 'vitest';
import { runScript } from '../support/command.js';
import { collect, range } from '../support/threads.js';

const numbers = range(50_000);
const sorted = (options) => sort(numbers.toReversed(), { memory: '1MiB', ...options });

test('batches, a stream and several readers at once each get every value once', async () => {
  expect((await collect(sorted().batches())).flat()).toEqual(numbers);
  expect(await sorted().readable().toArray()).toEqual(numbers);
  const shared = sorted()[Symbol.asyncIterator]();
  expect(
    (await Promise.all([collect(shared), collect(shared), collect(shared)])).flat().sort((a, b) => a - b),
  ).toEqual(numbers);
});

test('results are not taken for empty when they are read again, or closed in the middle', async () => {
  const results = sorted();
  await collect(results);
  await expect(collect(results)).rejects.toMatchObject({ code: 'SPILLWAY_CLOSED' });

  const closed = sorted();
  const reading = async () => {
    for await (const _ of closed) await closed.close();
  };
  await expect(reading()).rejects.toMatchObject({ code: 'SPILLWAY_CLOSED' });
  expect(closed.stats.records).toBe(1);
});

test('no value is given after an abort', async () => {
  const controller = new AbortController();
  const seen = [];
  const reading = async () => {
    for await (const value of sorted({ signal: controller.signal }))
      if (seen.push(value) === 2) controller.abort('enough');
  };
  await expect(reading()).rejects.toBe('enough');
  expect(seen).toEqual([0, 1]);
});

test('results that were read to the end or left early can be collected', () => {
  const script = `
    import { setTimeout } from 'node:timers/promises';
    import { sort } from 'spillway';
    async function read(leaves) {
      const results = sort([2, 1]);
      for await (const _ of results) if (leaves) break;
      return new WeakRef(results);
    }
    const refs = [await read(false), await read(true)];
    for (let round = 0; round < 3; round++) await setTimeout(10).then(() => gc());
    console.log(refs.map((ref) => ref.deref() === undefined).join());`;
  expect(runScript(script, { flags: ['--expose-gc'] }).stdout).toBe('true,true\n');
});
