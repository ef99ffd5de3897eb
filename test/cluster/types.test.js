// What a cluster finds out about the fields of rows.

import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { sharedSite } from '../support/cluster.js';
import { jsonLines, pool } from '../support/datasets.js';
import { range } from '../support/threads.js';

const siteFor = sharedSite([1]);

test('describe, infer and late columns give what they give on a pool', async (context) => {
  const site = await siteFor(context);
  const text = jsonLines([...range(70_000).map((n) => ({ n })), { n: 0.5, on: '2020-01-02' }]);
  const input = site.box.write('shared/late.jsonl', text);
  const outcomes = [];
  for (const host of [site.cluster(), pool]) {
    const stream = (types) => host.dataset(Readable.from([text]), { format: 'jsonl', types });
    await stream().write(site.box.path('shared/late.parquet'));
    await stream('infer').write(site.box.path('shared/late.csv'));
    outcomes.push([
      await host.dataset(input).describe(),
      await pool.dataset(site.box.path('shared/late.parquet')).schema(),
      site.box.read('shared/late.csv').slice(-24),
    ]);
  }
  expect(outcomes[0]).toEqual(outcomes[1]);
  expect(outcomes[0].slice(1)).toEqual([
    [
      { name: 'n', type: 'number' },
      { name: 'on', type: 'text' },
    ],
    ',\n69999,\n0.5,2020-01-02\n',
  ]);
});
