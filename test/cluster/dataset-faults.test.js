import { existsSync } from 'node:fs';
import { task } from 'spillway';
import { expect } from 'vitest';
import { filesIn, testSite } from '../support/cluster.js';
import { longTest } from '../support/effort.js';
import { range, testPool } from '../support/threads.js';

const TASKS = new URL('../tasks/cluster.js', import.meta.url);

longTest(
  'a worker is killed in each phase of a join and a group, and no row is lost or comes twice',
  async (context) => {
    const site = await testSite(context, { isDurable: false });
    const { box } = site;
    const table = (header, count, line) => `${header}\n${range(count).map(line).join('\n')}\n`;
    const left = box.write(
      'shared/left.csv',
      table('k,n', 6000, (n) => `k${(n * 7919) % 1500},${n}`),
    );
    const right = box.write(
      'shared/right.csv',
      table('k,g', 1400, (n) => `k${n},g${n % 900}`),
    );
    const run = (host, name, check) =>
      host
        .dataset(left, { memory: '32KiB', rejects: box.path(`${name}.jsonl`) })
        .map(check)
        .join(host.dataset(right), { on: 'k', type: 'left' })
        .group('g', { rows: 'count', total: 'sum:n' })
        .writeParts(box.path(`shared/${name}`), { rows: 400 });

    const preload = new URL('../support/dying-worker.js', import.meta.url);
    preload.searchParams.set('log', box.write('phases', ''));
    const fatal = task(TASKS, 'fatal', { data: { n: '3000', path: box.path('killed') } });
    const startWorker = () => site.startWorker({ nodeFlags: ['--import', preload.href] });
    let worker = await startWorker();
    const running = run(site.cluster(), 'remote', fatal);
    while (Array.isArray(await Promise.race([worker.ended, running]))) worker = await startWorker();

    const { records, rejected } = await run(testPool(1), 'local', task(TASKS, 'noSevens'));
    expect([records, rejected]).toEqual([901, 858]);
    expect(await running).toMatchObject({ records, rejected });
    expect(filesIn(box.path('shared/remote'))).toEqual(filesIn(box.path('shared/local')));
    expect(box.read('remote.jsonl')).toBe(box.read('local.jsonl'));
    expect(box.read('phases').split('\n')).toEqual([
      'right.csv',
      'left.csv',
      'mergeToRun',
      'join',
      'mergeToRun',
      'group',
      'writePartFiles',
      '',
    ]);
    expect([existsSync(box.path('killed')), site.leftovers()]).toEqual([true, []]);
  },
);
