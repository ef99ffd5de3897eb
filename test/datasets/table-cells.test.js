import fc from 'fast-check';
import { expect, test } from 'vitest';
import { everyWay, pool } from '../support/datasets.js';
import { runs } from '../support/effort.js';
import { memorySandbox as sandbox } from '../support/sandbox.js';

const WORDS = ['Total', '3 rows', '-1.5', '-', '=A1', '-A1', 'é', 'x', '12', 'a rather long word of text'];
const text = fc
  .array(fc.constantFrom(...WORDS, ...WORDS, ...' #\'+@,;"\n\r\t'), { maxLength: 3 })
  .map((pieces) => pieces.join(''));
const NUMBERS = ['', '0', '-0', '7', '007', '1.5', '1.50', '-12.25', '1.234', '1e3', '0.1234567890123456'];
const cell = (value) => fc.record({ value, isQuoted: fc.boolean() });
const record = fc
  .tuple(cell(text), cell(fc.constantFrom(...NUMBERS)), cell(text), cell(text), cell(text), fc.nat(12))
  .map((cells) => cells.slice(0, Math.min(5, 2 + cells[5])));
const table = fc.record({
  records: fc.array(record, { minLength: 1, maxLength: 60, size: 'max' }),
  times: fc.constantFrom(1, 50),
  delimiter: fc.constantFrom(',', ';', '\t'),
  lineEnd: fc.constantFrom('\n', '\r\n'),
  encoding: fc.constantFrom('utf8', 'latin1'),
});
const NAMES = ['a', 'n', 'b', '__proto__', '"}; throw 1; //'];
const AS_GIVEN = { header: true, quote: '"', escape: '"', footer: 0, skip: 0, decimal: '.' };

/** Writes a table, and returns its path, the options to read it with, and its rows. */
function save(box, { records, times, delimiter, lineEnd, encoding }) {
  const field = ({ value, isQuoted }) =>
    isQuoted || /^["\s#]|[\r\n]/.test(value) || value.includes(delimiter)
      ? `"${value.replaceAll('"', '""')}"`
      : value;
  const all = Array(times).fill(records).flat();
  const lines = [NAMES.map((value) => ({ value })), ...all].map((cells) => cells.map(field).join(delimiter));
  const typed = (value, column) => (column !== 1 ? value : value === '' ? null : Number(value));
  return {
    path: box.write('in.csv', Buffer.from(lines.join(lineEnd) + lineEnd, encoding)),
    options: { ...AS_GIVEN, delimiter, encoding, types: { n: 'number' } },
    rows: all.map((cells) => cells.map(({ value }, column) => [NAMES[column], typed(value, column)])),
  };
}

test('rows have the cells of the table, whether all fields are read or some', async () => {
  const box = sandbox();
  const property = fc.asyncProperty(table, async (given) => {
    const { path, options, rows } = save(box, given);
    await everyWay(box, async (open) => {
      const whole = open(path, options).map((row) => Object.entries(row));
      const some = open(path, options).map(({ n, b = 'absent' }) => [n, b]);
      expect(await whole.toArray()).toEqual(rows);
      expect(await some.toArray()).toEqual(rows.map((row) => [row[1][1], row[2]?.[1] ?? 'absent']));
    });
  });
  await fc.assert(property, runs(6));
});

test('cells that a function passes on are written as those of a row that it has made', async () => {
  const box = sandbox();
  const output = fc.record(
    {
      delimiter: fc.constantFrom(',', ';', '\t'),
      formulas: fc.constantFrom('escape', 'keep'),
      columns: fc.constantFrom([...NAMES, 'added'], ['added', NAMES[4], 'b', 'a', 'none']),
    },
    { noNullPrototype: true },
  );
  const change = fc.constantFrom(
    undefined,
    (row) => ({ ...row, b: `${row.a}!` }),
    (row) => ({ ...row, a: row.b, added: [row.n] }),
  );
  const property = fc.asyncProperty(table, output, change, async (given, to, call) => {
    const { path, options } = save(box, given);
    const written = async (finish) => {
      const rows = pool.dataset(path, options);
      const { warnings } = await finish(call ? rows.map(call) : rows).write(box.path('out.csv'), to);
      // Only rows whose fields are known are said to lack a column.
      return [box.read('out.csv'), warnings.filter(({ message }) => !message.includes('no field'))];
    };
    expect(await written((rows) => rows)).toEqual(
      await written((rows) => rows.map((row) => Object.fromEntries(Object.entries(row)))),
    );
  });
  await fc.assert(property, runs(30));
});

test('a bad cell makes a bad row though no function reads it', async () => {
  const box = sandbox();
  const path = box.write('in.csv', `a,n\n${'x,1.5\n'.repeat(3000)}y,many\nz,1,extra\nv,2,\nw,2\n`);
  const last = await everyWay(box, (open) =>
    open(path, { types: { n: 'number' }, rejects: box.path('rejects.jsonl') })
      .filter(({ a }) => a !== 'x')
      .map(({ a }) => a)
      .toArray(),
  );
  expect(last).toEqual(['w']);
  expect(box.read('rejects.jsonl')).toMatch(/many.*\n.*3 cells.*\n.*v,2,.*3 cells/);
});

test('a row may have more cells, and larger changes, than there is room for at first', async () => {
  const box = sandbox();
  const path = box.write('in.csv', `a,b\n1,2\n3,4${','.repeat(200_000)}\n5,6\n`);
  const rows = pool.dataset(path, AS_GIVEN);
  await rows.map((row) => ({ ...row, b: row.b.repeat(1e6) })).write(box.path('out.csv'));
  const expected = [1, 3, 5].map((a) => `${a},${String(a + 1).repeat(1e6)}\n`);
  expect(box.read('out.csv') === `a,b\n${expected.join('')}`).toBe(true);
});

test('dates are read alike in the first rows and in later ones', async () => {
  const box = sandbox();
  const instants = fc.sample(
    fc.date({ min: new Date('1000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true }),
    { numRuns: 200, seed: 1 },
  );
  const texts = instants.flatMap((date) => {
    const iso = date.toISOString();
    const cut = [10, 19, 21, 22, 23].map((length) => iso.slice(0, length));
    return [...cut, ...cut.slice(1).map((text) => `${text}Z`), cut[1].replace('T', ' ')];
  });
  const bad = ['2021-02-29', '2021-13-01', '2021-03-04T10:61:00', '2021-03-0x'];
  const path = box.write('in.csv', `id,at\n${[...texts, '', ...bad].map((text) => `1,${text}\n`).join('')}`);
  const dates = await pool
    .dataset(path, { types: { at: 'date' }, rejects: box.path('rejects.jsonl') })
    .map(({ at }) => at)
    .toArray();
  const expected = texts.map(
    (text) => new Date(text.length === 10 ? text : text.replace(' ', 'T').replace(/Z?$/, 'Z')),
  );
  expect(dates).toEqual([...expected, null]);
  expect(box.read('rejects.jsonl').trim().split('\n')).toHaveLength(bad.length);
});
