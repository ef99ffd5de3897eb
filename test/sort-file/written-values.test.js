import { expect, test } from 'vitest';
import { randomSource } from '../support/random.js';
import { memorySandbox } from '../support/sandbox.js';
import { sortEveryWay, sortOneWay, WAYS } from '../support/sorting.js';

const lines = (rows) => rows.map((row) => `${row}\n`).join('');
const two = (number) => String(number).padStart(2, '0');
const { below, pick, shuffled } = randomSource(15);

/** For each type, a value from a whole number that has its order, in one of several spellings. */
const SPELLINGS = {
  duration: (n) =>
    pick([
      String(n),
      `${n * 1000}ms`,
      `${Math.floor(n / 3600)}:${two(Math.floor(n / 60) % 60)}:${two(n % 60)}`,
      `${Math.floor(n / 60)}m ${n % 60}s`,
      `P${Math.floor(n / 86_400)}DT${n % 86_400}S`,
    ]),
  ip: (n) => {
    if (n < 2 ** 19) return `${pick(['', '::ffff:'])}${n >> 12}.${(n >> 8) & 15}.0.${n & 255}`;
    const full = `2001:db8:${(n >> 16).toString(16)}:0:0:0:0:${(n & 0xffff).toString(16)}`;
    return pick([full, full.toUpperCase(), new URL(`http://[${full}]`).hostname.slice(1, -1)]);
  },
  date: (n) => {
    const date = new Date(Date.UTC(2002, 0) + n * 600_000);
    const style = { dateStyle: 'long', timeStyle: 'short', timeZone: 'UTC' };
    return pick([
      String(date),
      date.toUTCString(),
      String(+date),
      date.toLocaleString(pick(['de', 'ja']), style),
    ]);
  },
  number: (n) => {
    const [locale, currency] = pick(['pt-BR BRL', 'sv SEK', 'pl PLN', 'cs CZK', 'de USD', 'da DKK']).split(
      ' ',
    );
    return ((n - 2 ** 19) / 100).toLocaleString(locale, { style: 'currency', currency });
  },
};

test.each(Object.keys(SPELLINGS))(
  'a column of type %s may mix spellings, in a table and in JSON',
  async (type) => {
    const rows = Array.from({ length: 60 }, () => below(2 ** 20)).map((n) => ({ n, v: SPELLINGS[type](n) }));
    const expected = rows.toSorted((a, b) => b.n - a.n);
    const printers = {
      'in.csv': (some) => lines(['n,v', ...some.map(({ n, v }) => `${n},"${v}"`)]),
      'in.jsonl': (some) => lines(some.map((row) => JSON.stringify(row))),
    };
    for (const [name, print] of Object.entries(printers)) {
      const { text, stats } = await sortEveryWay(memorySandbox(), name, print(rows), {
        by: `v:${type}:desc`,
      });
      expect(stats.warnings).toEqual([]);
      expect(text).toBe(print(expected));
    }
  },
);

test.each([
  [
    'a web server',
    '4:date',
    ['b - - [10/Oct/2020:13:55:36 +0200] x', 'a - - [10/Oct/2020:06:00:00 -0700] y'],
  ],
  [
    'syslog',
    '1:date',
    ['Nov 30 23:00:00 b x', 'Dec  5 04:47:44 c y', 'Dec  5 14:00:00 a z', 'Dec 10 01:00:00 a w'],
  ],
  ['date', '1:date', ['Fri Dec 30 04:47:44 EST 2005 b', 'Mon Jan  2 04:47:44 EST 2006 a']],
  ['a program', ['1:date', '2:date'], ['2021-03-04 9:00:00,120 b', '2021-03-04 10:00:00,100 a']],
])('the log of %s is sorted by the column where its date starts', async (_, by, log) => {
  const options = { by, format: 'lines' };
  const { text, stats } = await sortEveryWay(memorySandbox(), 'a.log', lines(log.toReversed()), options);
  expect({ text, warnings: stats.warnings }).toEqual({ text: lines(log), warnings: [] });
});

test('a locale reaches the threads that read its months', async () => {
  const dates = ['1. rujna 2021.', '1. listopada 2021.', '1. studenoga 2021.'];
  const input = lines(['d', ...shuffled(dates)]);
  const { text } = await sortEveryWay(memorySandbox(), 'a.csv', input, { by: 'd:date', locale: 'hr' });
  expect(text).toBe(lines(['d', ...dates]));
});

test('dates that could start with the year are read day first, with a warning that names dateOrder', async () => {
  const sorted = (options) =>
    sortEveryWay(memorySandbox(), 'y.csv', 'd\n21-03-04\n20-12-25\n', { by: 'd:date', ...options });
  const { text, stats } = await sorted();
  expect(text).toBe('d\n21-03-04\n20-12-25\n');
  expect(stats.warnings).toMatchObject([
    { key: 'd', line: 2, text: '21-03-04', message: expect.stringContaining('dateOrder') },
  ]);
  expect(await sorted({ dateOrder: 'ymd' })).toMatchObject({
    text: 'd\n20-12-25\n21-03-04\n',
    stats: { warnings: [] },
  });
  expect((await sorted({ dateOrder: 'dmy' })).stats.warnings).toEqual([]);
});

test.each([
  ['date', ['21-03-04', '20-12-25'], ['21-03-04', '20-12-99'], 'could also start with the year'],
  ['date', ['Dec 31 23:00:00', 'Jan  1 01:00:00'], ['Jun 30 23:00:00', 'Jul  1 01:00:00'], 'has no year'],
  ['date', ['Mar-04', 'Mar-25'], ['Mar-19', 'Mar-21'], 'a month and a day'],
  ['date', ['13:05', '2021-03-04'], ['13:05', '9:00'], 'has no day'],
  ['date', ['10:00 CST', '10:00 JST'], ['10:00 CST', '10:00 EST'], 'China'],
  ['date', ['10:00 IST', '10:00 GMT'], ['10:00 IST', '11:00 IST'], 'Ireland'],
  ['duration', ['1:30', '45m'], ['1:30', '1:00:00'], 'hours and minutes'],
])(
  'a %s column of %j gets a warning or a strict error, and one of %j does not',
  async (type, doubtful, clear, says) => {
    const warnings = async (values, strict) => {
      const input = lines(['v', ...values]);
      return (await sortOneWay(memorySandbox(), 'a.csv', input, { by: `v:${type}`, strict }, WAYS[0])).stats
        .warnings;
    };
    expect(await warnings(doubtful)).toMatchObject([{ line: 2, message: expect.stringContaining(says) }]);
    await expect(warnings(doubtful, true)).rejects.toThrow(new RegExp(`line 2: .*${says}.*leave out strict`));
    expect(await warnings(clear, true)).toEqual([]);
  },
);

test.each([
  ['duration', 'a duration'],
  ['ip', 'an IP address'],
])('strict stops at a value that is not of type %s', async (type, kind) => {
  const options = { by: `v:${type}`, strict: true };
  const sorting = sortOneWay(memorySandbox(), 'a.csv', 'v\nsoon\n', options, WAYS[0]);
  await expect(sorting).rejects.toThrow(new RegExp(`line 2: .*soon.* is not ${kind}`));
});

test("a spreadsheet's day count is not a date, and the warning names its type", async () => {
  const { stats } = await sortOneWay(memorySandbox(), 'a.csv', 'v\n44259\n', { by: 'v:date' }, WAYS[0]);
  expect(stats.warnings).toMatchObject([{ message: expect.stringContaining('give the type number') }]);
});
