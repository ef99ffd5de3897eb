import { dataset } from 'spillway';
import { expect, test } from 'vitest';
import { runScript } from '../support/command.js';

test("a small budget leaves a function's heap as large as it may be without one", async () => {
  const oldMiB = async () => (await import('node:worker_threads')).resourceLimits.maxOldGenerationSizeMb;
  const oldOf = (options) =>
    dataset({ values: [1] }, options)
      .map(oldMiB)
      .toArray();
  expect(await oldOf({ memory: '64MiB' })).toEqual(await oldOf({}));
});

test('with a small budget, Buffers that a function has dropped are freed soon, and no context gains a global', async () => {
  const { stdout, stderr } = await runScript(`import { dataset } from 'spillway';
    import { runInNewContext } from 'node:vm';
    const held = await dataset({ values: Array(150).fill(0) }, { memory: '64MiB', threads: 1 })
      .map(async () => {
        globalThis.kept = [Buffer.alloc(1e6), ...(globalThis.kept ?? []).slice(0, 3)];
        (await import('node:crypto')).createHash('sha512').update(globalThis.kept[0]);
        return (await import('node:v8')).getHeapStatistics().external_memory / 2 ** 20;
      })
      .toArray();
    console.log(JSON.stringify([Math.max(...held) - Math.min(...held), runInNewContext('typeof gc')]));`);
  const [growth, gc] = JSON.parse(stdout || stderr);
  expect(growth).toBeLessThan(28);
  expect(gc).toBe('undefined');
});
