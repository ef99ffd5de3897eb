import { createIORedisClient } from 'bullmq';
import { Redis, Cluster as RedisCluster } from 'ioredis';
import { Cluster } from 'spillway/bullmq';
import { expect, test } from 'vitest';
import { PASSWORD, testSite } from '../support/cluster.js';
import { spillway } from '../support/command.js';
import { longTest } from '../support/effort.js';
import { coded } from '../support/errors.js';
import { sandbox } from '../support/sandbox.js';
import { range, work } from '../support/threads.js';

test('a URL, options and a client of ioredis each lead to the Redis that they name', async (context) => {
  const site = await testSite(context);
  await site.startWorker();
  const { url, port } = site;
  const own = new Redis(url, { commandTimeout: 5000, enableOfflineQueue: false, lazyConnect: true });
  await own.connect();
  context.onTestFinished(() => own.disconnect());
  for (const connection of [
    new URL(url),
    { url },
    { url: `redis://127.0.0.1:${port}`, password: PASSWORD, protocol: 2 },
    { host: '127.0.0.1', port: String(port), password: PASSWORD },
    own,
    createIORedisClient(own),
  ]) {
    const cluster = site.cluster({ connection });
    expect(await cluster.run(work(), 21)).toBe(42);
    await cluster.close();
  }
  expect(await own.ping()).toBe('PONG');
});

// The constructor connects to nothing.
test('a connection that names no address for ioredis is refused by name, without its password', () => {
  const { spill: sharedDir } = sandbox();
  const url = `redis://:${PASSWORD}@127.0.0.1:1`;
  const client = { connect() {}, disconnect() {}, duplicate() {}, options: { url } };
  for (const [connection, message] of [
    [undefined, /must be a URL/],
    ['redis://', /URL without a host/],
    [{ url: `127.0.0.1:1` }, /must be a URL/],
    [{}, /names no address/],
    [{ password: PASSWORD }, /names no address/],
    [{ url: undefined }, /empty url/],
    [{ host: '', port: 1 }, /empty host/],
    [{ host: '127.0.0.1', port: Number.NaN }, /port that is no number/],
    [{ hostname: '127.0.0.1', port: 1 }, /has hostname/],
    [{ socket: { host: '127.0.0.1', port: 1 } }, /has socket/],
    [{ redisOptions: { password: PASSWORD } }, /has redisOptions/],
    [[url], /is an array/],
    [Promise.resolve(url), /is a promise/],
    [{ ...client, isOpen: false, sendCommand() {} }, /client of node-redis/],
    [{ ...client, connected: false, send() {} }, /client of Bun/],
    [{ customCommand() {} }, /client of Valkey GLIDE/],
    [`${url}?keyPrefix=x`, /no keyPrefix/],
    [new RedisCluster([url], { lazyConnect: true, redisOptions: { keyPrefix: 'x' } }), /no keyPrefix/],
  ]) {
    expect(() => new Cluster({ connection, sharedDir })).toThrow(coded('OPTION', message));
    expect(() => new Cluster({ connection, sharedDir })).not.toThrow(PASSWORD);
  }
});

longTest('a Redis Cluster of three nodes works, by the URL of any node or by a client', async (context) => {
  const site = await testSite(context, { isCluster: true, rules: ['-@admin', '-@dangerous'] });
  const worker = await site.startWorker();
  const nodes = site.nodes.map(({ port }) => ({ host: '127.0.0.1', port }));
  const login = { username: 'app', password: PASSWORD };
  const own = new RedisCluster(nodes, { lazyConnect: true, redisOptions: login });
  for (const connection of [own, ...nodes.map((node) => ({ ...node, ...login }))]) {
    const heard = [];
    const cluster = site.cluster({ connection });
    expect(await cluster.map(work(), range(100)).toArray()).toEqual(range(100).map((n) => n * 2));
    await cluster.run(work('report'), 2, { onProgress: (step) => heard.push(step) });
    expect(heard).toEqual([1, 2]);
  }
  const { status, stdout, stderr } = spillway(['sort', ...site.flags], { input: 'b\nc\na\n' });
  expect([status, stdout, stderr, site.leftovers()]).toEqual([0, 'a\nb\nc\n', '', []]);
  expect(site.nodes.filter((node) => node.ask('KEYS', '*').length > 0)).toHaveLength(1);

  const wrong = new RedisCluster(nodes, { lazyConnect: true, redisOptions: { password: 'wrong' } });
  await expect(site.cluster({ connection: wrong }).run(work(), 1)).rejects.toEqual(
    coded('IO', /Cannot use Redis at 127.0.0.1:\d+: WRONGPASS/),
  );
  worker.kill('SIGTERM');
  expect(await worker.ended).toEqual([0, null]);
});
