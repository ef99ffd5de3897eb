import { expect, test } from 'vitest';
import { everyWay, failEveryWay, parseLines, pool } from '../support/datasets.js';
import { coded } from '../support/errors.js';
import { sandbox } from '../support/sandbox.js';

const TABLE = 'id,city\n1,Oslo\n2,Lima\n3,Rom\n';

const written = (box, plan, name, options) =>
  everyWay(box, async (open) => {
    await plan(open(box.write('in.csv', TABLE))).write(box.path(name), options);
    return box.read(name);
  });

const failure = (box, plan, name) =>
  failEveryWay(box, (open) => plan(open(box.write('in.csv', TABLE))).write(box.path(name)));

test('a plain function may use NaN', async () => {
  const rows = pool.dataset({ values: [1, 2] }).map((n) => (n === 1 ? NaN : n));
  expect(await rows.toArray()).toEqual([NaN, 2]);
});

test('the first rows of a table are written as the later ones are', async () => {
  const withObjects = ({ id }) => {
    class Money {
      #cents = id * 100;
      toJSON() {
        return this.#cents;
      }
    }
    return { price: new Money(), url: new URL(`https://example.com/${id}`), at: new Date('never') };
  };
  expect(await written(sandbox(), (rows) => rows.map(withObjects), 'out.csv')).toBe(
    'price,url,at\n100,https://example.com/1,\n200,https://example.com/2,\n300,https://example.com/3,\n',
  );
});

test.each([
  ['undefined', 'out.csv', (row) => (row.id === '2' ? undefined : row), /is undefined.*filter/],
  ['undefined', 'out.jsonl', (row) => (row.id === '2' ? undefined : row), /is undefined.*filter/],
  ['undefined', 'out.txt', (row) => (row.id === '2' ? undefined : row.id), /is undefined.*filter/],
  ['a Map', 'out.csv', (row) => (row.id === '2' ? new Map([['id', 2]]) : row), /does not fit a table/],
  ['a Date', 'out.csv', (row) => (row.id === '2' ? new Date(0) : row), /does not fit a table/],
  ['a method', 'out.csv', ({ id }) => ({ id: id === '2' ? id.trim : id }), /holds a function/],
  ['a Promise', 'out.jsonl', ({ id }) => ({ id: id === '2' ? Promise.resolve(id) : id }), /await/],
])('%s is not written to %s, and the error has its line', async (_, name, change, message) => {
  expect(await failure(sandbox(), (rows) => rows.map(change), name)).toMatchObject({
    code: 'SPILLWAY_INPUT',
    message: expect.stringMatching(message),
    line: 3,
  });
});

test('a function that throws after a limit is told its line', async () => {
  const plan = (rows) => rows.limit(2).map((row) => (row.id === '2' ? row.no.such : row));
  expect(await failure(sandbox(), plan, 'out.csv')).toMatchObject({ line: 3 });
});

test('rejects show a thrown value that is no error', async () => {
  const box = sandbox();
  const rows = pool.dataset({ values: [1, 2] }, { rejects: box.path('bad.jsonl') });
  await rows.map((n) => Promise.reject(n === 1 ? { status: 404 } : Object.create(null))).count();
  expect(parseLines(box.read('bad.jsonl')).map(({ message }) => message)).toEqual([
    '{ status: 404 }',
    '[Object: null prototype] {}',
  ]);
});

test.each([
  ['out.xlsx', {}, /\.xlsx files.*\.csv.*format/],
  ['out.XML.gz', {}, /\.XML files/],
  ['out.csv.bz2', { format: 'csv' }, /\.bz2 files.*\.gz/],
])('the name %s is refused', async (name, options, message) => {
  const box = sandbox();
  const writing = pool.dataset({ values: [{ a: 1 }] }).write(box.path(name), options);
  await expect(writing).rejects.toMatchObject(coded('OPTION', message));
  expect(box.list()).toEqual(['spill']);
});

test('with a format, the name of another format is kept', async () => {
  const plan = (rows) => rows.map(({ id }) => `<a>${id}</a>`).limit(1);
  expect(await written(sandbox(), plan, 'out.xml', { format: 'lines' })).toBe('<a>1</a>\n');
});

test('a column that a table lacks is empty, with a warning', async () => {
  const box = sandbox();
  const rows = pool.dataset(box.write('in.csv', TABLE));
  const options = { columns: ['id', 'town'] };
  const expected = [{ message: expect.stringMatching(/no field 'town'.*'id', 'city'/) }];
  expect((await rows.write(box.path('out.csv'), options)).warnings).toMatchObject(expected);
  expect((await rows.writeParts(box.path('parts'), options)).warnings).toMatchObject(expected);
  expect(box.read('out.csv')).toBe('id,town\n1,\n2,\n3,\n');
});

test('a column of a table may be a path', async () => {
  const plan = (rows) => rows.map(({ id, city }) => (id === '2' ? { id } : { id, home: { city } }));
  expect(await written(sandbox(), plan, 'out.csv', { columns: ['id', 'home.city'] })).toBe(
    'id,home.city\n1,Oslo\n2,\n3,Rom\n',
  );
});
