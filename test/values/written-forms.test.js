import { merge, produce, sort } from 'spillway';
import { describe, expect, test } from 'vitest';
import { randomSource } from '../support/random.js';
import { collect, work } from '../support/threads.js';

const sorted = (values, options) => collect(sort(values, options));

/** Each pair is a text and its value in JavaScript's own type. `unique` drops the second only if the keys are equal. */
async function misread(type, pairs, options) {
  const rows = pairs.flatMap((pair, index) => pair.map((value) => ({ index, value })));
  const kept = await sorted(rows, { by: ['index', `value:${type}`], unique: true, ...options });
  return kept.filter(({ index }, at) => kept[at - 1]?.index === index).map(({ index }) => pairs[index][0]);
}

/** The texts that were read, and so lost their copies. Unreadable values are never duplicates. */
async function accepted(type, texts) {
  const rows = [...texts, ...texts].map((value) => ({ value }));
  const kept = await sorted(rows, { by: ['value', `value:${type}`], unique: true });
  return texts.filter((text) => kept.filter(({ value }) => value === text).length < 2);
}

describe('dates', () => {
  // biome-ignore format: a table
  const FORMS = {
    '2021-03-04T10:00Z': [
      'Thu Mar 04 10:00:00 2021', 'Thu Mar  4 11:00:00 CET 2021', 'Thu Mar  4 07:00:00 -03 2021',
      'Thu 04 Mar 2021 05:00:00 AM EST', 'Do 4. Mär 11:00:00 CET 2021', '04/Mar/2021:03:00:00 -0700',
      '[04/Mar/2021:10:00:00 +0000]', '2021-03-04 05:00 EST', 'Thu, 04 Mar 2021 02:00:00 -0800 (PST)',
      'Thu Mar 04 2021 11:00:00 GMT+0100 (Central European Standard Time)', '2021-03-04T11:00+01:00[Europe/Paris]',
      '2021-03-04 11:00:00 +0100 CET m=+0.001', '2021-03-04 11:00:00+01', '2021-03-04 05:00:00 America/New_York',
      '04-MAR-21 10.00.00.000000 AM', '2021-03-04-10.00.00', '04MAR2021:10:00:00', 'Mar  4 2021 10:00:00:000AM',
      '2021:03:04 10:00:00', '20210304100000', '202103041000', '20210304-10:00:00', '210304 10:00:00',
      '1614852000', '1614852000000', '1614852000000000000', '@1614852000', '/Date(1614852000000+0100)/',
      'March 4th, 2021 at 10:00 a.m.', '4 mars 2021 à 10h00', '4. März 2021, 10:00 Uhr', '2021年3月4日 10時00分',
    ],
    '2021-03-04T10:00:00.250Z': ['1614852000.25', '1614852000250', 'Thu Mar 04 10:00:00.250000 2021'],
    '2021-03-04': ['2021.03.04.', '2021. 3. 4.', '4. März 2021', '4. MAERZ 2021', '2021-W09-4', '2021-063', '２０２１/３/４'],
    '2021-03-01': ['Mar-21', 'mrt-21', "Mar '21", '03/2021', 'März 2021', '1er mars 2021'],
    '1999-03-01': ['Mar-99', 'Mar 99'],
    '2021-04-01': ['Q2 2021', '2021-Q2'],
    '2019-12-30': ['2020-W01'],
    // The first of the two times at the end of summer time, and the hour after its start.
    '2021-10-31T00:30Z': ['2021-10-31 02:30 Europe/Paris'],
    '2021-03-28T01:30Z': ['2021-03-28 03:30 Europe/Paris'],
    '1972-02-29T04:47:44Z': ['Feb 29 04:47:44'],
    '1972-03-21': ['Mar 21', '21-Mar', '21. März'],
    '1970-01-01T13:05Z': ['1:05 p.m.', '1:05 PM', '13:05', '14:05+01:00'],
    '1970-01-01T00:00Z': ['12 AM'],
  };

  test('are read as logs, databases and people write them', async () => {
    const pairs = Object.entries(FORMS).flatMap(([iso, texts]) => texts.map((text) => [text, new Date(iso)]));
    expect(await misread('date', pairs)).toEqual([]);
  });

  test('are not found in text that only resembles one', async () => {
    const texts =
      `31 Feb 2021|31. Februar 2021|2021-W53|2021-366|2021-03-04 10:00 XYZ|2021-03-04 10:00 PT|2021-03-04 13:00 PM
      |2021-03-04 10:00 Mars/Olympus|2021-02-30 10:00 Europe/Paris|2021-03-04 to 2021-03-05|4 Mar 2021 - 5 Mar 2021|May|Room 12
      |Tuesday 5|5 apples|12.5|44259|25:00|0000-00-00|03/04/2021|4. März 2021 3:00 m.d.`.split(/\s*\|/);
    expect(await accepted('date', texts)).toEqual([]);
  });

  const inLanguage = (locale) =>
    [{ dateStyle: 'long' }, { dateStyle: 'full' }, { dateStyle: 'long', timeStyle: 'short' }].flatMap(
      (style) => {
        const { format } = new Intl.DateTimeFormat(locale, { ...style, timeZone: 'UTC' });
        return Array.from({ length: 12 }, (_, month) => {
          const date = new Date(
            Date.UTC(2021, month, 14 + month, ...(style.timeStyle ? [month * 2, 5] : [])),
          );
          return [format(date), date];
        });
      },
    );

  test('are read in the common languages with no option', async () => {
    const locales =
      'en de de-AT fr es pt it nl sv da nb fi pl cs sk hu ro tr ru uk bg el ca id he ar hi ja zh ko';
    expect(await misread('date', locales.split(' ').flatMap(inLanguage))).toEqual([]);
  });

  test.each(['hr', 'lt', 'et'])('are read in the language of the locale %s', async (locale) => {
    expect(await misread('date', inLanguage(locale), { locale })).toEqual([]);
  });

  test('a month and two digits hold a year where the locale puts the day first', async () => {
    const pairs = [
      ['Jan 21', new Date('2021-01-01')],
      ['Mrz 05', new Date('2005-03-01')],
    ];
    expect(await misread('date', pairs, { locale: 'de' })).toEqual([]);
    expect(await misread('date', [['Jan 21', new Date('1972-01-21')]], { locale: 'en-US' })).toEqual([]);
  });
});

describe('numbers', () => {
  test('are read with any currency and in any digits', async () => {
    // biome-ignore format: a table
    const pairs = Object.entries({
      'USD 3': 3, '3 USD': 3, '-USD 3': -3, '(USD 3)': -3, 'CHF-5.00': -5, "CHF 1'234.50": 1234.5, 'Fr. 12.-': 12,
      'US$5': 5, '5 $ US': 5, 'Rs.500': 500, 'kr .5': 0.5, '12.5- kr': -12.5, '1234円': 1234, '１２': 12, '١٢٣': 123,
      '–5': -5, '0x1F': 31, '1.5D+03': 1500, '1.5×10^3': 1500, '-∞': -Infinity, '%50': 0.5,
    });
    expect(await misread('number', pairs)).toEqual([]);
  });

  test('are read with every currency that Intl writes in English', async () => {
    const pairs = Intl.supportedValuesOf('currency').flatMap((currency) =>
      ['symbol', 'code'].map((currencyDisplay) => [
        (-1234).toLocaleString('en', { style: 'currency', currency, currencyDisplay }),
        -1234,
      ]),
    );
    expect(await misread('number', pairs)).toEqual([]);
  });

  test('are not found beside a unit that may change their size or sign', async () => {
    const texts = [
      '5 kg',
      '5k',
      '1.5M',
      '2 B',
      '12 CR',
      '1/2',
      'A1',
      '5 EUR 6',
      'USD',
      'USD.50',
      '0x',
      '%5%',
    ];
    expect(await accepted('number', texts)).toEqual([]);
  });
});

test('a word that is unknown to one key or one sort is still read by another', async () => {
  const rows = [
    { n: 'rujna 2021', d: 'rujna 2021' },
    { n: 'euros 5', d: 'euros 5' },
  ];
  const unreadable = async (options) => {
    const results = sort(rows, { by: ['n:number', 'd:date'], ...options });
    await collect(results);
    return results.stats.warnings.map(({ key, count, text }) => `${key} ${count} ${text}`);
  };
  expect(await unreadable()).toEqual(['n 1 rujna 2021', 'd 2 rujna 2021']);
  expect(await unreadable({ locale: 'hr' })).toEqual(['n 1 rujna 2021', 'd 1 euros 5']);
});

describe('durations', () => {
  test('equal their seconds', async () => {
    // biome-ignore format: a table
    const pairs = Object.entries({
      '1.5e3': 1500, '2:03': 123, '1:02:03.5': 3723.5, '100:00:00': 360_000, '-0:01': -1, '4-01:02:03': 349_323,
      '4.01:02:03': 349_323, '4:01:02:03': 349_323, '+04 01:02:03': 349_323, '2 days, 1:02:03': 176_523,
      '-1 day, 23:00:00': -3600, '90s': 90, '1h30m': 5400, '1h30': 5400, '-1h30m': -5400, '1,5 h': 5400, '5 min.': 300,
      '1 hour and 5 minutes': 3900, '250ms': 0.25, '500000µs': 0.5, '1 year 2 mons': 36_817_200, '0m0.125s': 0.125,
      PT1H: 3600, P1DT2H30M: 95_400, P2W: 1_209_600, '-PT0.5S': -0.5, '-0s': 0,
    });
    expect(await misread('duration', pairs)).toEqual([]);
  });

  test('are not read if they are malformed or have two meanings', async () => {
    const texts = [
      '1:60',
      '1s 1h',
      '3M',
      '1y 3m',
      '1,500 ms',
      'P',
      'PT',
      '5 apples',
      '1:2:3:4:5',
      `${'9'.repeat(17)}y`,
    ];
    expect(await accepted('duration', texts)).toEqual([]);
  });
});

describe('addresses', () => {
  test('go by family, address, prefix, port and zone', async () => {
    const inOrder =
      `9.255.255.255 10.0.0.0/8 10.0.0.0/24 10.0.0.0 10.0.0.0:80 10.0.0.0:443 ::ffff:10.0.0.2 010.0.0.010
      :: ::1 [::1]:80 64:ff9b::1.2.3.4 2001:db8::/32 2001:DB8::a 2001:db8:0:0:0:0:0:10 fe80::1 fe80::1%eth0`.split(
        /\s+/,
      );
    expect(await sorted(randomSource().shuffled(inOrder), { by: ':ip', strict: true })).toEqual(inOrder);
  });

  test('are not read if they are malformed', async () => {
    const texts =
      `1.2.3 1.2.3.4.5 1.2.3.256 1.2.3.4/33 1.2.3.4:65536 1.2.3.4: ::1::2 1:2:3:4:5:6:7 1:2:3:4:5:6:7:8:9 :1 1:
      1:2:3:4:5:6:7:8: 12345:: ::g [::1 ::1% 1:2:3:4::5:6:7:8 example.org`.split(/\s+/);
    expect(await accepted('ip', texts)).toEqual([]);
  });
});

test.each([
  ['duration', ['90s', 100, '0:02:00', '1h']],
  ['ip', ['9.0.0.1', '10.0.0.1', '::1', 'fe80::']],
])('merge and produce take the type %s', async (type, [a, b, c, d]) => {
  const sources = [
    [a, d],
    [b, c],
  ];
  const options = { by: `:${type}`, strict: true };
  expect(await collect(merge(sources, options))).toEqual([a, b, c, d]);
  expect(await collect(produce(work('each'), sources, options))).toEqual([a, b, c, d]);
});
