// The cells of a table that pass a filter go to their groups without becoming values. None of that may show.

import { beforeEach, expect, test, vi } from 'vitest';
import { pool } from '../support/datasets.js';
import { EFFORT } from '../support/effort.js';
import { muteWarnings } from '../support/plans/property.js';
import { randomSource } from '../support/random.js';
import { memorySandbox } from '../support/sandbox.js';

beforeEach(muteWarnings);

const CITIES = ['Oslo', 'a,b', 'say "hi"', 'two\nlines', 'Åse', 'x'.repeat(300), '007', ''];
const AMOUNTS = ['1.5', '-20.25', '0', '-0', '007', '123456789.5', '', '8'];
/** These take the rows around them down the general path. */
const RARE_AMOUNTS = ['0.00390625', '1e3'];
const ROWS = 1500;
const cell = (text) => (/[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

function drawRows({ below, pick }) {
  return Array.from({ length: ROWS }, (_, id) => {
    const amount = pick(below(700) === 0 ? RARE_AMOUNTS : AMOUNTS);
    const cells = [String(id), pick(CITIES), amount, pick(['a', 'b', '1.5', '2021-03-04'])];
    return id > 100 && id < ROWS - 100 && below(50) === 0 ? cells.slice(0, 2 + below(2)) : cells;
  });
}

async function observe(rows, optimize) {
  vi.stubEnv('SPILLWAY_OPTIMIZE', optimize);
  try {
    return { rows: await rows.toArray(), warnings: rows.stats.warnings };
  } finally {
    vi.unstubAllEnvs();
  }
}

test('groups after a filter are those of a plain loop, with and without the rules', async () => {
  const [box, random] = [memorySandbox(), randomSource(27)];
  for (let round = 0; round < 12 * EFFORT; round++) {
    const [header, isTyped, encoding] = [round % 3 > 0, round % 2 > 0, round % 4 === 1 ? 'latin1' : 'utf8'];
    const last = random.pick(['kind', 'constructor', 'city.length']);
    const [city, amount, kind] = header ? ['city', 'amount', last] : [2, 3, 4];
    const cells = drawRows(random);
    const lines = [...(header ? [['id', city, amount, kind]] : []), ...cells].map(
      (row) => `${row.map(cell)}\n`,
    );
    const options = {
      header,
      tmpDir: box.spill,
      ...(isTyped && { types: { [amount]: 'number' } }),
      ...random.pick([{ threads: 1 }, { threads: 2, memory: '256KiB' }]),
    };
    const kept = pool
      .dataset(box.write('in.csv', Buffer.from(lines.join(''), encoding)), options)
      .filter(header ? (row) => row.id % 3 > 0 : (row) => row[0] % 3 > 0);
    const other = random.pick([
      `first:${amount}`,
      `max:${kind}`,
      `countDistinct:${amount}`,
      `min:${amount}:text`,
      `sum:${kind}`,
    ]);
    const groups = kept.group(city, { rows: 'count', total: `sum:${amount}`, other });
    const label = JSON.stringify({ round, options, other });
    const fast = await observe(groups, '1');
    expect(fast, label).toEqual(await observe(groups, '0'));

    const expected = new Map();
    for (const [id, key, text] of cells) {
      const [rows, total] = expected.get(key) ?? [0, 0];
      if (id % 3 > 0) expected.set(key, [rows + 1, total + (Number(text) || 0)]);
    }
    const found = fast.rows.map((row) => [Object.values(row)[0] ?? '', [row.rows, row.total]]);
    expect(new Map(found), label).toEqual(expected);
  }
});

test('a typed cell has the value that Number gives it, whatever its digits', async () => {
  const { below, pick } = randomSource(28);
  const digits = (most) => Array.from({ length: 1 + below(most) }, () => below(10)).join('');
  const texts = Array.from({ length: 4000 }, () =>
    `${pick(['', '-'])}${digits(12)}${pick(['', `.${digits(2)}`, `.${digits(12)}`])}`
      .slice(0, 15)
      .replace(/\.$/, ''),
  );
  const path = memorySandbox().write(
    'in.csv',
    `id,amount\n${texts.map((text, id) => `${id},${text}\n`).join('')}`,
  );
  const rows = pool.dataset(path, { types: { amount: 'number' } }).map((row) => row.amount + 0);
  expect(await rows.toArray()).toEqual(texts.map((text) => Number(text) + 0));
});
