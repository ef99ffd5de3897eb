import { mkdirSync } from 'node:fs';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { spillway } from '../support/command.js';
import { everyWay, parseLines, pool } from '../support/datasets.js';
import { casesOf } from '../support/effort.js';
import { coded } from '../support/errors.js';
import { duckFile } from '../support/parquet.js';
import { randomSource } from '../support/random.js';
import { sandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

const filesIn = (box, contents) =>
  Object.entries(contents).map(([name, content]) => box.write(name, content));
const messages = ({ warnings }) => warnings.map(({ message }) => message);
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

test('columns are matched by name, and one that a file lacks is null with a warning', async () => {
  const box = sandbox();
  const files = filesIn(box, { 'a.csv': 'k,n\na,1\n', 'b.csv': 'N ,k\n2,a\n', 'c.csv': 'x,k,n\n,b,4\n' });
  const stats = await pool.dataset(files).write(box.path('out.jsonl'));
  expect(box.read('out.jsonl')).toBe(
    '{"k":"a","n":"1","x":null}\n{"k":"a","n":"2","x":null}\n{"k":"b","n":"4","x":""}\n',
  );
  expect(messages(stats)).toEqual([
    expect.stringMatching(/a\.csv and 1 more of the files lack the column 'x'/),
  ]);
  const sums = pool.dataset(files.slice(0, 2), { strict: true }).group('K', { n: 'sum:n' });
  expect(messages(await sums.write(box.path('sums.csv')))).toEqual([]);
  expect(box.read('sums.csv')).toBe('k,n\na,3\n');
});

test('names that differ only in case stay apart if one file has both', async () => {
  const files = filesIn(sandbox(), { 'a.csv': 'id,ID,id\n1,2,3\n', 'b.csv': 'ID,id,id\n5,4,6\n' });
  expect(await pool.dataset(files).toArray()).toEqual([
    { id: '1', ID: '2', id_2: '3' },
    { id: '4', ID: '5', id_2: '6' },
  ]);
});

test.each(casesOf(range(3)))(
  'tables of any columns, delimiters and encodings give their rows (%i)',
  async (seed) => {
    const box = sandbox();
    const { below, shuffled } = randomSource(seed + 1);
    const texts = ['Oslo', 'São Paulo', 'a,b;c', 'say "hi"', 'two\nlines', 'tab\there', ''];
    const [files, names, rows] = [[], new Set(), []];
    for (const number of range(9)) {
      const optional = ['city', 'constructor', '2021'].filter(() => below(3) > 0);
      const columns = shuffled(['id', 'n', ...optional]);
      const delimiter = ',;\t|'[below(4)];
      const own = range(number === 4 ? 1200 : below(30)).map((at) => {
        const cell = (name) =>
          ({ __proto__: null, id: `r${number}-${at}`, n: String(below(100)) })[name] ?? texts[below(7)];
        return Object.fromEntries(columns.map((name) => [name, cell(name)]));
      });
      const line = (cells) =>
        cells.map((cell) => (/\W/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(delimiter);
      const text = [columns, ...own.map((row) => columns.map((name) => row[name]))]
        .map((cells) => `${line(cells)}${number % 2 ? '\n' : '\r\n'}`)
        .join('');
      const [ending, bytes] = [
        ['', text],
        ['.gz', gzipSync(text)],
        ['', utf16(text)],
        ['', Buffer.from(text, 'latin1')],
      ][below(4)];
      const file = box.write(`${number}.${delimiter === '\t' ? 'tsv' : 'csv'}${ending}`, bytes);
      files.push(file);
      for (const name of columns) names.add(name);
      rows.push(...own.map((row) => ({ ...row, n: Number(row.n), file })));
    }
    const expected = rows.map((row) => ({
      ...Object.fromEntries([...names].map((name) => [name, null])),
      ...row,
    }));
    const totals = new Map();
    for (const { city, n } of expected) totals.set(city || null, (totals.get(city || null) ?? 0) + n);
    const result = await everyWay(box, async (open) => {
      const all = open(files, { types: { n: 'number' }, fileField: 'file' });
      await all.write(box.path('out.csv'), { delimiter: ',' });
      return {
        header: box.read('out.csv').split('\n', 1)[0].replaceAll('"', ''),
        sorted: JSON.stringify(await all.sort('n').toArray()),
        picked: await all
          .filter((row) => row.n < 5)
          .map((row) => [row.file, row.city])
          .toArray(),
        plain: await open(files).group('id', { n: 'sum:n' }).toArray(),
        totals: new Map((await all.group('city', { n: 'sum:n' }).toArray()).map(({ city, n }) => [city, n])),
      };
    });
    expect(result).toEqual({
      header: [...names, 'file'].join(),
      sorted: JSON.stringify(expected.toSorted((a, b) => a.n - b.n)),
      picked: expected.filter(({ n }) => n < 5).map(({ file, city }) => [file, city]),
      plain: expected.map(({ id, n }) => ({ id, n })).sort((a, b) => (a.id < b.id ? -1 : 1)),
      totals,
    });
  },
);

test('the files of each delimiter have their own quoting and decimal mark', async () => {
  const box = sandbox();
  const files = filesIn(box, {
    'us.csv': 'k,n\n"a, b",1.250\nb,2.5\nb,0.5\n',
    'de.csv': 'n;k\n1.250;c\n2,5;c\n0,5;c\n',
    'raw.tsv': 'k\tn\n"5 inch\t1\n"6 inch\t2\n',
  });
  const sums = (open, options) => open(files, options).group('k', { n: 'sum:n' }).toArray();
  const typed = await everyWay(box, (open) => sums(open, { types: { n: 'number' } }));
  expect(typed).toEqual([
    { k: '"5 inch', n: 1 },
    { k: '"6 inch', n: 2 },
    { k: 'a, b', n: 1.25 },
    { k: 'b', n: 3 },
    { k: 'c', n: 1253 },
  ]);
  expect(await everyWay(box, sums)).toEqual(typed);
});

test('rejects have the file, the line and the text that the row came with', async () => {
  const box = sandbox();
  const files = filesIn(box, {
    'a.csv': 'k,n\na,1\n',
    'b.csv': 'n;k\n2;b\n',
    'c.csv': 'n;k\n3;c\nx;d\n4;e\n5\n',
  });
  const rows = await everyWay(box, (open) =>
    open(files, { types: { n: 'number' }, rejects: box.path('bad.jsonl') })
      .filter((row) => row.k !== 'e' || row.k.no.such)
      .toArray(),
  );
  expect(rows).toStrictEqual([{ k: 'a', n: 1 }, { k: 'b', n: 2 }, { k: 'c', n: 3 }, { n: 5 }]);
  expect(parseLines(box.read('bad.jsonl'))).toMatchObject([
    { file: files[2], line: 3, text: 'x;d' },
    { file: files[2], line: 4, text: '4;e' },
  ]);
});

test('JSON files may differ in their encodings, and keep every digit', async () => {
  const box = sandbox();
  const files = filesIn(box, {
    'a.jsonl': '{"k":"é","n":12345678901234567890.5}\n',
    'b.jsonl': utf16('{"n":2,"k":"ü"}\r\n'),
    'c.json.gz': gzipSync('[{"z":[1]}]'),
  });
  await pool.dataset(files).write(box.path('out.jsonl'));
  expect(box.read('out.jsonl')).toBe('{"k":"é","n":12345678901234567890.5}\n{"n":2,"k":"ü"}\n{"z":[1]}\n');
});

test('fileField is a last field in every format', async () => {
  const box = sandbox();
  const rowsOf = (source, options) => pool.dataset(source, { fileField: 'from', ...options }).toArray();
  for (const format of ['csv', 'tsv', 'jsonl', 'json', 'parquet', 'arrow']) {
    const files = ['a', 'b'].map((k) => box.path(`${k}.${format}`));
    for (const from of files)
      await pool.dataset({ values: [{ k: from.at(-format.length - 2), v: 'x' }] }).write(from);
    expect(JSON.stringify(await rowsOf(files))).toBe(
      JSON.stringify(['a', 'b'].map((k, index) => ({ k, v: 'x', from: files[index] }))),
    );
    expect(await pool.dataset(files, { fileField: 'from' }).group('from').toArray()).toEqual(
      files.map((from) => ({ from, count: 1 })),
    );
    await expect(rowsOf(files, { fileField: 'k' })).rejects.toEqual(
      coded('OPTION', /has a field 'k' already/),
    );
  }
  const log = box.write('a.log', 'one,1\n');
  expect(await rowsOf(log)).toEqual([{ line: 'one,1', from: log }]);
  expect(await pool.dataset(log, { fileField: 'from' }).group('from').toArray()).toEqual([
    { from: log, count: 1 },
  ]);
  expect(await rowsOf(log, { format: 'csv', header: false })).toEqual([['one', '1', log]]);
  expect(() => pool.dataset({ values: [] }, { fileField: 'from' })).toThrow(/fileField/);
  const { stdout } = spillway(['convert', 'a.csv', 'b.csv', '--file-field', 'from'], { cwd: box.dir });
  expect(stdout).toBe('k,v,from\na,x,a.csv\nb,x,b.csv\n');
});

test('files with no column in common are refused, and so is a stream with a further one', async () => {
  const [a, b, c] = filesIn(sandbox(), {
    'a.csv': 'k,n\na,1\n',
    'b.csv': 'x,y\n1,2\n',
    'c.csv': 'n,k\n2,b\n',
  });
  await expect(pool.dataset([a, b]).count()).rejects.toEqual(
    coded('INPUT', /b\.csv has no column in common with .*a\.csv/),
  );
  const stream = () => Readable.from(['z,k\n3,c\n']);
  for (const files of [[a], [a, c]])
    await expect(pool.dataset([...files, stream()]).count()).rejects.toEqual(
      coded('INPUT', /save inputs that differ as files/),
    );
  expect(await pool.dataset([stream(), a]).toArray()).toEqual([
    { z: '3', k: 'c', n: null },
    { z: null, k: 'a', n: '1' },
  ]);
});

test('sortFile refuses files that differ, and names dataset', async () => {
  const box = sandbox();
  const [a, ...others] = filesIn(box, {
    'a.csv': 'k,n\na,1\n',
    'b.csv': 'n,k\n2,b\n',
    'c.tsv': 'k\tn\nc\t3\n',
  });
  const parquet = [
    await duckFile(box.path('a.parquet'), 'SELECT 1 AS k'),
    await duckFile(box.path('b.parquet'), 'SELECT 1 AS k, 2 AS n'),
  ];
  for (const files of [...others.map((other) => [a, other]), parquet])
    for (const output of ['out.csv', 'out.parquet'])
      await expect(pool.sortFile(files, box.path(output), { by: 'k' })).rejects.toThrow(/with dataset/);
});

test('files that are alike go out as they came in', async () => {
  const box = sandbox();
  const rows = pool
    .dataset(filesIn(box, { 'a.csv': 'k,n\r\n"b",1\r\n', 'b.csv.gz': gzipSync('K,n\r\n"a", 2\r\n') }))
    .sort('k');
  expect(messages(await rows.write(box.path('out.csv')))).toEqual([]);
  expect(box.read('out.csv')).toBe('k,n\r\n"a", 2\r\n"b",1\r\n');
  expect(await rows.explain()).toContain('keep-bytes: no row is decoded');
});

test('a table stays one in an output named .txt', () => {
  const box = sandbox();
  filesIn(box, { 'l.txt': 'k,a\n1,x\n', 'r.txt': 'k,b\n1,y\n' });
  const join = (...flags) =>
    spillway(['join', 'l.txt', 'r.txt', '--on', 'k', ...flags], { cwd: box.dir }).stdout;
  expect([join(), join('-o', 'out.txt'), box.read('out.txt')]).toEqual([
    'k,a,b\n1,x,y\n',
    '',
    'k,a,b\n1,x,y\n',
  ]);
});

test.each(['parquet', 'arrow', 'csv', 'jsonl'])(
  'notes beside %s files are passed over with a warning',
  async (format) => {
    const box = sandbox();
    mkdirSync(box.path('data'));
    const data = box.path(`data/part.${format}`);
    await pool.dataset({ values: [{ k: 'a', v: 1 }] }).write(data);
    const [readme] = filesIn(box, { 'data/README.md': '# Data\n', 'data/LICENSE': 'Free\n' });
    const stats = await pool.dataset(box.path('data')).write(box.path('out.csv'));
    expect(box.read('out.csv')).toBe('k,v\na,1\n');
    expect(messages(stats)).toEqual([expect.stringMatching(/LICENSE.*README\.md.* were passed over/)]);
    await expect(pool.dataset(box.path('data'), { strict: true }).count()).rejects.toThrow(/README/);
    await expect(pool.dataset([data, readme]).toArray()).rejects.toThrow(/README/);
  },
);

test('a record is not taken for the header because it has the name of a column that its file lacks', async () => {
  const files = filesIn(sandbox(), { 'a.csv': 'k,note\na,status\nb,other\n', 'b.csv': 'k,status\nc,done\n' });
  const rows = pool.dataset(files, { strict: true }).group('status');
  expect(await rows.toArray()).toEqual([
    { status: 'done', count: 1 },
    { status: null, count: 2 },
  ]);
  expect(await rows.explain()).toContain('keep-bytes: no row is decoded');
});

test('types are inferred over all files, and for the fields of folders', async () => {
  const box = sandbox();
  for (const year of [2023, 2024]) mkdirSync(box.path(`h/year=${year}`), { recursive: true });
  filesIn(box, {
    'h/year=2023/a.csv': 'k,n\na,1\n',
    'h/year=2024/a.csv': 'n;x;k\n2.5;true;b\n3.5;false;c\n',
  });
  expect(await everyWay(box, (open) => open(box.path('h'), { types: 'infer' }).toArray())).toEqual([
    { k: 'a', n: 1, x: null, year: 2023 },
    { k: 'b', n: 2.5, x: true, year: 2024 },
    { k: 'c', n: 3.5, x: false, year: 2024 },
  ]);
});
