// Functions get only the fields that they read, and pass the others on undecoded. None of that may show.

import { existsSync, rmSync } from 'node:fs';
import { task } from 'spillway';
import { beforeEach, expect, test, vi } from 'vitest';
import { runScript } from '../support/command.js';
import { jsonLines, parseLines, pool } from '../support/datasets.js';
import { drawJsonLines, drawSteps, drawTable, everyForm, HOSTILE_NAMES } from '../support/drawn-functions.js';
import { casesOf, EFFORT } from '../support/effort.js';
import { muteWarnings } from '../support/plans/property.js';
import { randomSource } from '../support/random.js';
import { memorySandbox } from '../support/sandbox.js';

beforeEach(muteWarnings);

const compile = (source) => new Function(`'use strict'; return ${source}`)();
const holdsFunction = (value) =>
  typeof value === 'function' ||
  (typeof value === 'object' && Object.values(value ?? {}).some(holdsFunction));
const BAD = Symbol('not JSON');
const ROWS = 60;

function parse(line) {
  try {
    return JSON.parse(line);
  } catch {
    return BAD;
  }
}

/** Each writes a file, and gives its path, its options and a function that makes its rows anew. */
const SOURCES = {
  csv(box, random) {
    const { text, rows } = drawTable(random, ROWS);
    const isTyped = random.below(2) === 0;
    const typed = (row) => (isTyped ? { ...row, id: Number(row.id) } : { ...row });
    const options = { header: true, ...(isTyped && { types: { id: 'number' } }) };
    return { path: box.write('in.csv', text), options, rows: () => rows.map(typed) };
  },
  jsonl(box, random) {
    const lines = drawJsonLines(random, ROWS, random.below(3) === 0);
    return { path: box.write('in.jsonl', `${lines.join('\n')}\n`), rows: () => lines.map(parse) };
  },
  json(box, random) {
    const lines = drawJsonLines(random, ROWS, random.below(3) === 0);
    const text = `[${lines.join(random.pick([',', ' ,\r\n  ']))}]\n`;
    return { path: box.write('in.json', text), rows: () => lines.map(parse) };
  },
  async parquet(box, random) {
    const rows = drawJsonLines(random, ROWS * 2)
      .slice(0, ROWS)
      // Whole numbers would come back as BigInts.
      .map((line) =>
        JSON.parse(line, (name, value) => (name === 'zip' || name === 'age' ? value + 0.5 : value)),
      );
    for (const row of rows.slice(ROWS / 2)) row[random.pick(['user', 'tags', 'name'])] = null;
    await pool.dataset({ values: rows }).write(box.path('in.parquet'));
    return {
      path: box.path('in.parquet'),
      options: { types: { id: 'number' } },
      rows: () => structuredClone(rows),
    };
  },
};

async function plainLoop(rows, steps) {
  const calls = steps.map(([kind, source]) => [kind, compile(source)]);
  const [good, faults] = [[], []];
  async function take(row, depth) {
    if (depth === calls.length) return good.push(row);
    const [kind, call] = calls[depth];
    const made = [];
    try {
      const result = await call(row);
      if (kind === 'map') made.push(result);
      else if (kind === 'flatMap') for await (const each of result) made.push(structuredClone(each));
      else if (result) made.push(row);
    } catch (error) {
      faults.push(error.message);
    }
    for (const each of made) await take(each, depth + 1);
  }
  for (const row of rows) row === BAD ? faults.push('not valid JSON') : await take(row, 0);
  return { good, faults };
}

/** All that a user can see of one run. */
async function observe(box, { path, options }, steps, { end, rejects, ...way }, optimize) {
  vi.stubEnv('SPILLWAY_OPTIMIZE', optimize);
  for (const name of [end, 'rejects.jsonl']) rmSync(box.path(name), { force: true });
  const settings = {
    ...options,
    ...way,
    tmpDir: box.spill,
    ...(rejects && { rejects: box.path('rejects.jsonl') }),
  };
  const rows = steps.reduce((before, [kind, call]) => before[kind](call), pool.dataset(path, settings));
  const seen = {};
  try {
    if (end === 'array') seen.text = jsonLines(await rows.toArray());
    else seen.text = await rows.write(box.path(end)).then(() => box.read(end));
    seen.warnings = rows.stats.warnings;
  } catch ({ name, code, message, line }) {
    seen.error = { name, code, message, line };
  } finally {
    vi.unstubAllEnvs();
  }
  seen.rejects = existsSync(box.path('rejects.jsonl')) ? parseLines(box.read('rejects.jsonl')) : [];
  return seen;
}

async function check(box, random, format, steps) {
  const source = await SOURCES[format](box, random);
  const way = {
    end: random.pick(['array', 'out.jsonl', 'out.csv', format === 'csv' ? 'out.csv' : 'out.jsonl']),
    rejects: random.below(3) > 0,
    ...random.pick([{ threads: 1 }, { threads: 2, memory: '1KiB' }, { threads: 1, concurrency: 3 }]),
  };
  const label = JSON.stringify({ format, steps, way });
  const calls = steps.map(([kind, text]) => [kind, compile(text)]);
  const fast = await observe(box, source, calls, way, '1');
  expect(fast, label).toEqual(await observe(box, source, calls, way, '0'));

  // A table refuses rows with new fields, and rows that only a filter has seen are written as they were read.
  if (way.end === 'out.csv' || (way.end !== 'array' && steps.every(([kind]) => kind === 'filter'))) return;
  const { good, faults } = await plainLoop(source.rows(), steps);
  // A row's `constructor` is a function, which cannot leave its thread. A fault may come before it.
  if (way.end === 'array' && holdsFunction(good)) {
    const causes = ['it holds a function', ...(way.rejects ? [] : faults.slice(0, 1))];
    return expect(
      causes.some((cause) => fast.error?.message.includes(cause)),
      label,
    ).toBe(true);
  }
  if (!way.rejects && faults.length > 0) return expect(fast.error?.message, label).toContain(faults[0]);
  expect(fast.error, label).toBeUndefined();
  expect(fast.text, label).toBe(jsonLines(good));
  expect(fast.rejects.length, label).toBe(faults.length);
}

test.each(Object.keys(SOURCES))(
  'drawn functions on %s do as a plain loop does, with and without the rules',
  async (format) => {
    const [box, random] = [memorySandbox(), randomSource(format.length)];
    const drawn = Array.from({ length: 10 * EFFORT }, () => drawSteps(random));
    const turn = Object.keys(SOURCES).indexOf(format);
    for (const steps of casesOf([...everyForm(random), ...drawn], turn))
      await check(box, random, format, steps);
  },
);

test('a typed cell that no function reads still makes a bad row', async () => {
  const box = memorySandbox();
  const path = box.write('in.csv', 'id,amount\n1,2\n2,many\n3,4\n');
  const rows = pool.dataset(path, { types: { amount: 'number' }, rejects: box.path('bad.jsonl') });
  expect(await rows.map((row) => row.id).toArray()).toEqual(['1', '3']);
  expect(parseLines(box.read('bad.jsonl'))).toMatchObject([{ line: 3, text: '2,many' }]);
});

test.each([[[]], [['--disallow-code-generation-from-strings']]])(
  "a column's name is never code, with the flags %j",
  async (flags) => {
    const box = memorySandbox();
    const row = Object.fromEntries([['id', '1'], ...HOSTILE_NAMES.map((name, index) => [name, `v${index}`])]);
    const line = (cells) => `${cells.map((cell) => `"${cell.replaceAll('"', '""')}"`)}\n`;
    const paths = [
      box.write('in.csv', line(Object.keys(row)) + line(Object.values(row))),
      box.write('in.jsonl', jsonLines([row])),
    ];
    const reads = `[${HOSTILE_NAMES.map((name) => `row[${JSON.stringify(name)}]`)}]`;
    const { stdout, stderr } = await runScript(
      `import { dataset } from 'spillway';
    for (const path of ${JSON.stringify(paths)}) {
      const rows = dataset(path, { threads: 1 }).filter((row) => row.id).map((row) => ({ ...row, all: ${reads} }));
      console.log(JSON.stringify(await rows.toArray()));
    }`,
      { flags },
    );
    const expected = [{ ...row, all: HOSTILE_NAMES.map((name) => row[name]) }];
    expect(stdout, stderr).toBe(jsonLines([expected, expected]));
  },
);

test.each([
  ['(row) => row.user.city + row.id', 'user.city, id'],
  ['({ user: { city } = {} }) => city?.trim()', 'user.city'],
  ['(row) => ({ ...row, city: row.user.city })', 'user, and passes the other fields on'],
  ['(row) => { row.total = row.amount * 2; return row; }', 'amount, and passes the other fields on'],
  ['({ id, ...rest }) => ({ key: id, ...rest })', 'id, key, and passes the other fields on'],
  ['(row) => { delete row.secret; return row; }', 'none, and passes the other fields on'],
  [
    '(row) => { if (row.id) delete row.secret; return row; }',
    'the whole row, since the function deletes a field',
  ],
  ['(row) => (cov_1().s[0]++, { ...row })', 'none, and passes the other fields on'],
  ['({ method(row) { return row.id + import.meta.url; } }).method', 'id'],
  ['(row) => String(row)', 'the whole row, since the function hands the row to another'],
  ['(row, job) => row[job.data]', 'the whole row, since the function computes the name of a field'],
  ['(row) => eval("row.id")', 'the whole row, since the function uses eval'],
  [
    '((row) => row.id).bind(null)',
    'the whole row, since the function is bound, native or not valid in strict mode',
  ],
])("explain tells what a module's %s reads, and runs no setup", async (source, reads) => {
  const box = memorySandbox();
  const module = box.write(
    'work.mjs',
    `export default ${source}; export function setup() { throw new Error('ran'); }`,
  );
  const rows = pool
    .dataset(box.write('in.jsonl', '{"id":1}\n'))
    .map(task(module, 'default', { setup: 'setup' }));
  expect(await rows.explain()).toContain(`reads: ${reads}\n`);
});

test('Parquet leaves out the columns that no function reads, but a reject has them all', async () => {
  const box = memorySandbox();
  const values = [1, 2].map((id) => ({ id, name: `n${id}`, note: 'unread' }));
  await pool.dataset({ values }).write(box.path('in.parquet'));
  const module = box.write(
    'work.mjs',
    "export default (row) => { if (row.id > 1) throw new Error('two'); return row.name; }",
  );
  const open = (options) => pool.dataset(box.path('in.parquet'), options).map(task(module));
  expect(await open().explain()).toContain('prune-columns: 2 of 3');
  await expect(open().toArray()).rejects.toThrow(/row 2: two/);
  expect(await open({ rejects: box.path('bad.jsonl') }).toArray()).toEqual(['n1']);
  expect(parseLines(box.read('bad.jsonl'))).toMatchObject([{ text: JSON.stringify(values[1]) }]);
});

test.each(Object.keys(SOURCES))(
  'the functions of keys see the fields of %s that they read',
  async (format) => {
    const box = memorySandbox();
    const { path, options, rows } = await SOURCES[format](box, randomSource(5));
    const open = () =>
      pool.dataset(path, { ...options, ...(rows().includes(BAD) && { rejects: box.path('bad') }) });
    const good = rows().filter((row) => row !== BAD);
    const key = (row) => row.id % 3;
    const byKey = [0, 1, 2].map((value) => good.filter((row) => key(row) === value));
    expect(
      await open()
        .sort(key)
        .map((row) => row.note)
        .toArray(),
    ).toEqual(byKey.flat().map((row) => row.note));
    expect(
      await open()
        .mapGroups(key, (all) => [[...all].map((row) => row.note)])
        .toArray(),
    ).toEqual(byKey.map((all) => all.map((row) => row.note)));
  },
);
