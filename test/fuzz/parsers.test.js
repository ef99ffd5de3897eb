// The kernel's parsers against independent ones, on text that is nearly right as well as on text that is.

import { deepStrictEqual, strictEqual } from 'node:assert';
import { Readable } from 'node:stream';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { sortFile } from 'spillway';
import { test } from 'vitest';
import { runs } from '../support/effort.js';
import { exactDecimal, referenceSort, TYPES } from '../support/reference-order.js';
import { collector } from '../support/sorting.js';

const joined = (pieces, maxLength) => fc.string({ unit: fc.constantFrom(...pieces), maxLength, size: 'max' });

async function sortText(text, options) {
  const output = collector();
  const { warnings } = await sortFile(Readable.from([text]), output, options);
  return { text: String(output.bytes()), warnings };
}

/** Sorts cells that each have a tab and their index behind them, and gives the indices. */
async function orderOf(cells, options) {
  const { text, warnings } = await sortText(cells.map((cell, index) => `${cell}\t${index}\n`).join(''), {
    format: 'tsv',
    header: false,
    ...options,
  });
  const unreadable = warnings.find(({ text }) => text !== undefined)?.count ?? 0;
  return { order: text.match(/\d+$/gm).map(Number), unreadable };
}

function expectedOrder(values) {
  const order = referenceSort(
    [...values.keys()],
    [{ of: (index) => values[index], compare: TYPES.number.compare }],
  );
  return { order, unreadable: values.filter((value) => value === undefined).length };
}

test('CSV that csv-parse reads is cut into the same rows and cells, and any other loses no byte', async () => {
  const read = (text) => parse(text, { relax_column_count: true, record_delimiter: ['\r\n', '\n'] });
  const agrees = async (body, column) => {
    const text = `a,b,c\n${body}\n`;
    const sorting = sortText(text, { format: 'csv', delimiter: ',', skip: 0, by: column });
    let rows;
    try {
      rows = read(text).slice(1);
    } catch {
      const { text: sorted = text, code = 'SPILLWAY_INPUT' } = await sorting.catch((error) => error);
      return deepStrictEqual([[...sorted].sort(), code], [[...text].sort(), 'SPILLWAY_INPUT']);
    }
    const key = { of: (row) => row[column - 1] || undefined, compare: TYPES.text.compare };
    deepStrictEqual(read((await sorting).text).slice(1), referenceSort(rows, [key]));
  };
  const body = joined(
    ['a', 'b', 'é', ',', ',', '\n', '\n', '\r\n', '"', '""', ',"x,\ny"', '\n"q""",', ' ', 'long'.repeat(5)],
    20,
  );
  await fc.assert(fc.asyncProperty(body, fc.integer({ min: 1, max: 3 }), agrees), runs(100));
});

test('a JSON line is refused if JSON.parse refuses it, and otherwise has the key that it finds', async () => {
  const inner = fc.jsonValue({ maxDepth: 2, stringUnit: fc.constantFrom('k', 'é', '"', '\\', '\n', '😀') });
  const wanted = fc.oneof(
    inner,
    fc.constantFrom('x', 'x\n').map((k) => ({ k })),
  );
  const tokens = [...'{}[]",:\\ 0-.eu', '"k":', '"\\u006b":"x"', ',"k":{"k":"x"}', 'null', '\t', ''];
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom(...tokens)), { maxLength: 2 });
  const agrees = async (before, k, changes) => {
    const characters = [...JSON.stringify({ a: before, k })];
    for (const [at, count, token] of changes) characters.splice(at % characters.length, count, token);
    const lines = ['{"k":{"k":"x"}}', characters.join(''), '{"k":{"k":"x"},"last":1}'];
    const sorting = sortText(lines.join('\n'), { format: 'jsonl', by: 'k.k', unique: true });
    let isEqual;
    try {
      isEqual = JSON.parse(lines[1])?.k?.k === 'x';
    } catch {
      return strictEqual(
        await sorting.then(
          () => 'taken',
          ({ message }) => /line 2: /.test(message),
        ),
        true,
      );
    }
    strictEqual((await sorting).text.split('\n').length - 1, isEqual ? 1 : 2);
  };
  await fc.assert(fc.asyncProperty(inner, wanted, edits, agrees), runs(200));
});

test('numbers in any spelling compare as exact fractions do', async () => {
  const digits = (maxLength) => joined([...'00199'], maxLength);
  const number = fc.record({
    whole: digits(22).map((text) => text.replace(/^0+/, '') || '0'),
    fraction: digits(22),
    exponent: fc.oneof(fc.constant(0), fc.integer({ min: -3, max: 3 }), fc.integer({ min: -300, max: 300 })),
    sign: fc.constantFrom('#', '+#', '-#', '(#)', '#-', '−#'),
    unit: fc.constantFrom('#', '#', '$#', '# €', '£ #', '#%', '# kg'),
    group: fc.constantFrom('', '', 'mark', ' ', '\u00a0', "'"),
  });
  const agrees = async (numbers, decimal) => {
    const cells = numbers.map(({ whole, fraction, exponent, sign, unit, group }) => {
      const grouped = whole.replace(
        /\B(?=(\d{3})+$)/g,
        group === 'mark' ? ',.'['.,'.indexOf(decimal)] : group,
      );
      const plain = `${grouped}${fraction && decimal + fraction}${exponent ? `E${exponent}` : ''}`;
      return sign.replace('#', () => unit.replace('#', plain));
    });
    const values = numbers.map(({ whole, fraction, exponent, sign, unit }) =>
      unit === '# kg'
        ? undefined
        : exactDecimal(
            `${/[-(−]/.test(sign) ? '-' : ''}${whole}.${fraction}e${exponent - (unit === '#%' ? 2 : 0)}`,
          ),
    );
    deepStrictEqual(await orderOf(cells, { by: '1:number', decimal }), expectedOrder(values));
  };
  await fc.assert(
    fc.asyncProperty(
      fc.array(number, { minLength: 1, maxLength: 30, size: 'max' }),
      fc.constantFrom('.', ','),
      agrees,
    ),
    runs(100),
  );
});

test('dates in any spelling compare as their instants do, and impossible days are no dates', async () => {
  const two = (number) => String(number).padStart(2, '0');
  const monthName = (month, length) => new Date(2000, month - 1).toLocaleString('en', { month: length });
  const DAYS = [
    (y, m, d) => `${y}-${two(m)}-${two(d)}`,
    (y, m, d) => `${y}/${m}/${d}`,
    (y, m, d) => `${d} ${monthName(m, 'short')} ${y}`,
    (y, m, d) => `${two(d)}-${monthName(m, 'short').toUpperCase()}-${y}`,
    (y, m, d) => `${monthName(m, 'long')} ${d}, ${y}`,
    (y, m, d, order) => (order === 'dmy' ? `${d}/${m}/${y}` : `${m}/${d}/${y}`),
    (y, m, d, order) => (order === 'dmy' ? `${two(d)}.${two(m)}.${y}` : `${two(m)}-${two(d)}-${y}`),
  ];
  const TIMES = [
    () => ['', 0],
    (h, m, s) => [`T${two(h)}:${two(m)}:${two(s)}.25Z`, h * 3600 + m * 60 + s + 0.25],
    (h, m) => [` ${h}:${two(m)}`, h * 3600 + m * 60],
    (h, m, s) => [`, ${h % 12 || 12}:${two(m)}:${two(s)} ${h < 12 ? 'AM' : 'pm'}`, h * 3600 + m * 60 + s],
    (h, m, s) => [` ${two(h)}:${two(m)}:${two(s)}+05:30`, h * 3600 + m * 60 + s - 19_800],
    (h, m) => [` ${two(h)}:${two(m)} GMT-0800`, h * 3600 + m * 60 + 28_800],
  ];
  const date = fc.record({
    day: fc.tuple(
      fc.constantFrom(1600, 1900, 1969, 2000, 2023, 2024, 9999),
      fc.integer({ min: 1, max: 12 }),
      fc.constantFrom(1, 2, 12, 13, 28, 29, 30, 31),
    ),
    time: fc.tuple(fc.nat(23), fc.nat(59), fc.nat(59)),
    spellDay: fc.constantFrom(...DAYS),
    spellTime: fc.constantFrom(...TIMES),
  });
  const agrees = async (dates, dateOrder) => {
    const cells = dates.map(
      ({ day, time, spellDay, spellTime }) => spellDay(...day, dateOrder) + spellTime(...time)[0],
    );
    const values = dates.map(({ day: [y, m, d], time, spellTime }) => {
      const midnight = new Date(Date.UTC(y, m - 1, d));
      return midnight.getUTCDate() === d ? midnight / 1000 + spellTime(...time)[1] : undefined;
    });
    deepStrictEqual(await orderOf(cells, { by: '1:date', dateOrder }), expectedOrder(values));
  };
  await fc.assert(
    fc.asyncProperty(
      fc.array(date, { minLength: 1, maxLength: 40, size: 'max' }),
      fc.constantFrom('dmy', 'mdy'),
      agrees,
    ),
    runs(60),
  );
});
