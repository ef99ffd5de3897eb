import { once } from 'node:events';
import { map, run } from 'spillway';
import { expect, test } from 'vitest';
import { runScript } from '../support/command.js';
import { coded } from '../support/errors.js';
import { range, sharedFlags, testPool, work } from '../support/threads.js';

test('256 MiB go to a thread and back with no copy', () => {
  const { stdout, stderr } = runScript(`import { run } from 'spillway';
    const bump = (bytes, job) => job.transfer(bytes.fill(2, -1), [bytes.buffer]);
    await run(bump, new Uint8Array(1));
    const bytes = new Uint8Array(2 ** 28).fill(1);
    const before = process.resourceUsage().maxRSS;
    const back = await run(bump, bytes, { transfer: [bytes.buffer] });
    const grownMiB = (process.resourceUsage().maxRSS - before) / 1024;
    console.log(bytes.length, back.length, back[0], back.at(-1), grownMiB < 64);`);
  expect([stdout, stderr]).toEqual([`0 ${2 ** 28} 1 2 true\n`, '']);
});

test('a job that has to wait takes its buffer at the call, and a Buffer stays a Buffer', async () => {
  const pool = testPool(1);
  const flags = sharedFlags();
  const held = pool.run(work('hold'), { flags, index: 0 });
  const bytes = Buffer.alloc(4, 'a');
  const text = pool.run(({ bytes }) => bytes.toString('hex'), { bytes }, { transfer: [bytes.buffer] });
  expect(bytes.length).toBe(0);
  Atomics.store(flags, 0, 1);
  expect(await Promise.all([held, text])).toEqual([0, '61616161']);
});

test('a port goes into a job, and another comes out', async () => {
  const { port1, port2 } = new MessageChannel();
  const swap = ({ port }, job) => {
    const { port1, port2 } = new MessageChannel();
    port.postMessage('in');
    port1.postMessage('out');
    return job.transfer({ port: port2 }, [port2]);
  };
  const { port } = await run(swap, { port: port2 }, { transfer: [port2] });
  const received = await Promise.all([port1, port].map((each) => once(each, 'message')));
  for (const each of [port1, port]) each.close();
  expect(received).toEqual([['in'], ['out']]);
});

test('results of a map that are transferred keep their places among the others', async () => {
  const make = (n, job) => {
    const array = Uint32Array.of(n);
    return n % 7 === 0 ? job.transfer(array, [array.buffer]) : array;
  };
  const results = await map(make, range(500), { memory: '1KiB' }).toArray();
  expect(results.map(([n]) => n)).toEqual(range(500));
});

test('a map waits for its reader once the transferred results exceed memory', async () => {
  const pool = testPool(1);
  const make = (n, job) => {
    const array = new Uint8Array(2 ** 20).fill(n);
    return job.transfer(array, [array.buffer]);
  };
  const results = pool.map(make, range(100), { memory: '2MiB' });
  await expect.poll(() => pool.stats.done > 0 && pool.stats.idle, { timeout: 20_000 }).toBe(1);
  expect(pool.stats.done).toBeLessThan(10);
  expect((await results.toArray()).map(([n]) => n)).toEqual(range(100));
});

test('shared memory stays shared through map, both ways', async () => {
  const counts = sharedFlags(300);
  const bump = ({ counts, index }) => counts.fill(index, index, index + 1).subarray(index, index + 1);
  const inputs = range(300).map((index) => ({ counts, index }));
  const views = await map(bump, inputs).toArray();
  expect([...counts]).toEqual(range(300));
  for (const view of views) view[0] = -1;
  expect([...counts]).toEqual(Array(300).fill(-1));
});

test('a transfer that cannot work is refused, and the buffer is kept', async () => {
  const bytes = new Uint8Array(4);
  const echo = (options) => run(work('echo'), bytes, options);
  await expect(echo({ transfer: [bytes.buffer], retries: 1 })).rejects.toEqual(coded('OPTION', /retries/));
  await expect(echo({ transfer: bytes.buffer })).rejects.toEqual(coded('OPTION', /an array/));
  await expect(echo({ transfer: [bytes] })).rejects.toEqual(coded('INPUT', /by its buffer/));
  await expect(echo({ transfer: [bytes.buffer], signal: AbortSignal.abort() })).rejects.toThrow(/abort/);
  expect(await echo({ transfer: [bytes.buffer] })).toHaveLength(4);
  await expect(echo({ transfer: [bytes.buffer] })).rejects.toEqual(coded('INPUT', /transferred before/));
  await expect(run(work('echo'), new MessageChannel().port1)).rejects.toEqual(
    coded('INPUT', /job\.transfer/),
  );
});

test('subarrays of a large array bring one warning with the remedies', () => {
  const { stderr } = runScript(`import { run } from 'spillway';
    const all = new Uint8Array(2 ** 20);
    for (let at = 0; at < 4; at++) await run((part) => part.length, all.subarray(at, at + 100));`);
  expect(stderr.match(/SpillwayWarning.*slice.*transfer.*shared memory/g)).toHaveLength(1);
});

test('listed buffers that cannot move are sent all the same: that of a small Buffer, and shared memory', async () => {
  const input = { body: Buffer.from('abc'), flags: sharedFlags() };
  const shout = ({ body, flags }, job) => {
    const reply = Buffer.from(body.toString().toUpperCase());
    flags[0] = 7;
    return job.transfer(reply, [reply.buffer, flags.buffer]);
  };
  const reply = await run(shout, input, { transfer: [input.body.buffer, input.flags.buffer] });
  expect([String(reply), String(input.body), input.flags[0]]).toEqual(['ABC', 'abc', 7]);
  expect((await map(shout, [input]).toArray()).map(String)).toEqual(['ABC']);
});
