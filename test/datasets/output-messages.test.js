import { expect, test } from 'vitest';
import { everyWay, pool } from '../support/datasets.js';
import { memorySandbox as sandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

test.each(['parquet', 'arrow'])(
  'a misfit within a struct in %s is named by a path that types takes',
  async (format) => {
    const path = sandbox().path(`out.${format}`);
    const values = [[1, 2], [[1, 2]]].map((coordinates) => ({ geometry: { type: 'Any', coordinates } }));
    await expect(pool.dataset({ values }).write(path)).rejects.toThrow(
      /column 'geometry.coordinates'.* Give 'geometry.coordinates' the type text/,
    );
    await pool.dataset({ values }).write(path, { types: { 'geometry.coordinates': 'text' } });
    expect(await pool.dataset(path).toArray()).toEqual(
      ['[1,2]', '[[1,2]]'].map((coordinates) => ({ geometry: { type: 'Any', coordinates } })),
    );
  },
);

test('rows that are written under the name of GeoJSON give a warning, unless one is the whole collection', async () => {
  const box = sandbox();
  const features = [{ type: 'Feature' }, { type: 'Feature' }];
  const [input, output] = [box.write('in.json', JSON.stringify(features)), box.path('out.geojson')];
  const { warnings } = await pool.dataset(input).write(output);
  expect(warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/out.geojson is not GeoJSON/),
  ]);
  expect(JSON.parse(box.read('out.geojson'))).toEqual(features);
  const whole = pool.dataset({ values: [{ type: 'FeatureCollection', features }] });
  expect((await whole.write(output)).warnings).toEqual([]);
});

test('the warning of words that were taken for null counts each cell once', async () => {
  const box = sandbox();
  const path = box.write(
    'in.csv',
    `id,n\n${range(3000)
      .map((id) => `${id},${id % 10 ? id : 'NA'}\n`)
      .join('')}`,
  );
  const types = { n: 'number' };
  const plans = [
    (open) => open(path, { types }).write(box.path('out.parquet')),
    (open) => open(path, { types }).sort('n').write(box.path('out.jsonl')),
    (open) =>
      open(path, { types })
        .sort('id:number')
        .map((row) => row)
        .write(box.path('out.csv')),
    (open) =>
      open(path, { types })
        .filter((row) => row.n !== 1)
        .write(box.path('out.jsonl')),
    (open) => open(path, { types }).group('id', { n: 'sum:n' }).write(box.path('out.csv')),
    (open) => open(path).sort('id:number').write(box.path('out.jsonl'), { types }),
  ];
  for (const plan of plans) {
    const counts = await everyWay(box, async (open) => (await plan(open)).warnings.map(({ count }) => count));
    expect(counts, String(plan)).toEqual([300]);
  }
});
