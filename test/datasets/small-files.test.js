import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { everyWay, failEveryWay, parseLines, pool } from '../support/datasets.js';
import { memorySandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

const nameOf = (index) => `${String(index).padStart(3, '0')}.csv`;

/** Files as they come: with and without a last line end, a title, a cell of two lines, CRLF, gzip, or no row. */
function writeTables(box, count, bad = []) {
  const [rows, places] = [[], []];
  const paths = range(count).map((file) => {
    const lines = [...(file % 7 === 3 ? ['# exported'] : []), 'id,n,note'];
    for (let row = 0; row < file % 4; row++) {
      const id = `f${file}r${row}`;
      const note = (file + row) % 5 === 0 ? 'two\nlines' : 'é';
      const isBad = bad.includes(id);
      if (isBad) places.push({ file: box.path(nameOf(file)), line: lines.join('\n').split('\n').length + 1 });
      else rows.push({ id, n: (file * 37) % 11, note });
      lines.push(`${id},${isBad ? 'x' : (file * 37) % 11},"${note}"`);
    }
    const lineEnd = file % 50 === 49 ? '\r\n' : '\n';
    const text = lines.join(lineEnd) + (file % 3 === 0 ? '' : lineEnd);
    return box.write(nameOf(file), file % 10 === 6 ? gzipSync(text) : text);
  });
  return { paths, rows, places };
}

const types = { n: 'number' };

test('hundreds of small files make a few runs, in a dataset and in sortFile', async () => {
  const box = memorySandbox();
  const { paths, rows } = writeTables(box, 200);
  const sorted = rows.toSorted((a, b) => a.n - b.n);
  const { runs } = await pool.dataset(paths, { types }).sort('n').write(box.path('out.jsonl'));
  expect(parseLines(box.read('out.jsonl'))).toEqual(sorted);
  expect(runs).toBeLessThan(15);

  const stats = await pool.sortFile(paths, box.path('out.csv'), { by: 'n:number' });
  expect(box.read('out.csv').match(/^f\d+r\d/gm)).toEqual(sorted.map(({ id }) => id));
  expect(stats.runs).toBeLessThan(15);
});

test('a bad row among small files is named by its own file and line', async () => {
  const box = memorySandbox();
  const { paths, rows, places } = writeTables(box, 60, ['f15r1', 'f31r2', 'f45r0', 'f46r1']);
  const rejects = box.path('rejects.jsonl');
  const kept = await everyWay(box, async (open) => ({
    rows: await open(paths, { types, rejects }).toArray(),
    places: parseLines(box.read('rejects.jsonl')).map(({ file, line }) => ({ file, line })),
  }));
  expect(kept).toEqual({ rows, places });
  expect(await failEveryWay(box, (open) => open(paths, { types }).sort('n').count())).toMatchObject(
    places[0],
  );

  const { warnings } = await pool.sortFile(paths, box.path('out.csv'), { by: 'n:number' });
  expect(warnings).toContainEqual(expect.objectContaining({ ...places[0], count: 4 }));
});

test('a quote that a small file leaves open does not run on into the next', async () => {
  const box = memorySandbox();
  const paths = ['1,a\n', '2,b\n3,"c\n', '4,d"\n'].map((rows, index) =>
    box.write(nameOf(index), `id,v\n${rows}`),
  );
  const options = { quote: '"', escape: '"' };
  const place = `${paths[1]}, line 3`;
  expect((await failEveryWay(box, (open) => open(paths, options).toArray())).message).toContain(place);
  await expect(pool.sortFile(paths, box.path('out.csv'), { ...options, by: 'id' })).rejects.toThrow(place);
});

test('invalid JSON in a small file comes before a later file that cannot be read', async () => {
  const box = memorySandbox();
  const contents = ['{"a":1}', '{"a":2}\n{"a":\n', '[{"a":3},\n{"a":4}]'];
  const paths = contents.map((content, index) => box.write(`${index}.jsonl`, content));
  await expect(pool.sortFile(paths, box.path('out.jsonl'), { by: 'a' })).rejects.toThrow(
    `${paths[1]}, line 2`,
  );
});
