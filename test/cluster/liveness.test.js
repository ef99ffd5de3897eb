// The caller's waits are shortened here, so each fault lasts longer than the caller would wait in silence.

import { mkdirSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { task } from 'spillway';
import { expect, onTestFinished, test, vi } from 'vitest';
import { hasValkey, shortenWaits, testSite } from '../support/cluster.js';
import { ROOT, startNode } from '../support/command.js';
import { longTest } from '../support/effort.js';
import { coded } from '../support/errors.js';
import { work } from '../support/threads.js';

const TASKS = new URL('../tasks/cluster.js', import.meta.url);
const until = task(TASKS, 'until');
const RESTRICTED = { rules: ['-@admin', '-@dangerous', '-client'] };
const block = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

longTest('a call waits for a draining worker and survives its own blocked event loop', async (context) => {
  const site = await testSite(context, RESTRICTED);
  const worker = await site.startWorker();
  shortenWaits({ silence: 2000, grace: 1000, stale: 1500 });
  const running = site.cluster().run(until, site.box.path('go'));
  await site.whenActive();
  const starting = site.cluster().run(work(), 4);
  await sleep(1);
  block(3200);
  worker.kill('SIGTERM');
  await vi.waitFor(() => expect(worker.printed).toContain('finishing'), 10_000);
  const other = expect(site.cluster().run(work(), 1)).rejects.toEqual(coded('WORKER', /No worker serves/));
  const late = starting.catch((error) => error);
  await Promise.all([other, sleep(2500)]);
  site.box.write('go', '');
  expect([await running, await worker.ended]).toEqual(['done', [0, null]]);
  // No worker is left for this one, and Redis is not blamed for that.
  expect(await late).toEqual(coded('WORKER', /No worker/));
  expect(site.leftovers()).toEqual([]);
});

test('a frozen sole worker is named, sooner if the job has a timeout, and one that wakes gives the result', async (context) => {
  const site = await testSite(context, RESTRICTED);
  const [worker, cluster] = [await site.startWorker(), site.cluster()];
  const patient = cluster.run(until, site.box.path('go'));
  await site.whenActive();
  worker.kill('SIGSTOP');
  shortenWaits({ grace: 1000 });
  await expect(cluster.run(work(), 1, { timeout: 1000 })).rejects.toEqual(
    coded('TIMEOUT', /No worker of the queue 'spillway' .* has written a heartbeat for \d s/),
  );
  site.box.write('go', '');
  worker.kill('SIGCONT');
  expect(await patient).toBe('done');

  const doomed = cluster.run(until, site.box.path('never'));
  await site.whenActive();
  worker.kill('SIGSTOP');
  shortenWaits({ silence: 1000 });
  await expect(doomed).rejects.toEqual(coded('WORKER', /has written a heartbeat .* frozen/));
  expect(site.leftovers()).toEqual([]);
});

longTest.for(['redis-server', 'valkey-server'])(
  'a job survives a restart of %s that loses everything, and fails if that stays away',
  async (server, context) => {
    context.skip(server === 'valkey-server' && !hasValkey, 'valkey-server is not on the PATH');
    const site = await testSite(context, { ...RESTRICTED, server, isDurable: false });
    const [worker, cluster] = [await site.startWorker(), site.cluster()];
    const running = cluster.run(until, site.box.path('go'));
    await site.whenActive();
    site.redis.kill('SIGKILL');
    await site.redis.ended;
    site.box.write('go', '');
    await site.startRedis();
    expect(await Promise.all([running, site.cluster().run(work(), 2)])).toEqual(['done', 4]);
    expect(worker.printed).not.toMatch(/NOPERM/);

    const doomed = [{}, { timeout: 2000 }].map((options) =>
      cluster.run(until, site.box.path('never'), options),
    );
    await vi.waitFor(() => expect(site.ask('ZCARD', 'bull:spillway:prioritized')).toEqual(['1']), 10_000);
    site.redis.kill('SIGKILL');
    shortenWaits({ silence: 2500 });
    expect((await Promise.allSettled(doomed)).map(({ reason }) => reason)).toEqual([
      coded('IO', /Redis at .* no longer answers/),
      coded('TIMEOUT', /Redis at .* no longer answers/),
    ]);
  },
);

longTest(
  "workers remove a killed caller's folder, and leave that of a live one and all else",
  async (context) => {
    const site = await testSite(context);
    const worker = await site.startWorker({ threads: '2' });
    const hidden = () => readdirSync(site.sharedDir).sort();
    mkdirSync(site.box.path('shared/.spillway-1-noheartbeat'));
    shortenWaits({ abandoned: 1500 });
    const live = site.cluster().run(until, site.box.path('go'));
    await site.whenActive();
    const before = hidden();

    const script = `
    import { task } from 'spillway';
    import { Cluster } from 'spillway/bullmq';
    import { waits } from './dist/internal.js';
    waits.abandoned = 1500;
    const cluster = new Cluster(${JSON.stringify({ connection: site.url, sharedDir: site.sharedDir })});
    await cluster.run(task(${JSON.stringify(TASKS)}), ${JSON.stringify(site.box.path('never'))});`;
    const [killed, suspended] = [0, 1].map(() =>
      startNode(['--input-type=module', '-e', script], { cwd: ROOT }),
    );
    onTestFinished(() => [killed, suspended].map(({ child }) => child.kill('SIGKILL')));
    // The first child's request also waits for a moment, so only two running and one waiting show that both have begun.
    const counts = () => [
      site.ask('LLEN', 'bull:spillway:active'),
      site.ask('ZCARD', 'bull:spillway:prioritized'),
    ];
    await vi.waitFor(() => expect(counts()).toEqual([['2'], ['1']]), 20_000);
    expect(hidden()).toHaveLength(4);
    killed.child.kill('SIGKILL');
    suspended.child.kill('SIGSTOP');
    await vi.waitFor(() => expect(hidden()).toEqual(before), 20_000);
    suspended.child.kill('SIGCONT');
    site.box.write('go', '');
    expect([await live, (await suspended.ended).stderr, worker.printed]).toEqual([
      'done',
      expect.stringMatching(/has been removed while its call ran.* suspended for 1.5 s/),
      expect.stringMatching(/removed .*\.spillway-\d+.*, whose caller has gone/),
    ]);
  },
);
