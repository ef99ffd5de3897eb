import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { sortFile } from 'spillway';
import { expect, test } from 'vitest';
import { coded } from '../support/errors.js';
import { sandbox } from '../support/sandbox.js';
import { failEveryWay, sortEveryWay, sortOneWay, WAYS } from '../support/sorting.js';

const HEADER = ['Größe', 'amount', 'when'];
const ROWS = [
  ['Šárka', 1234.5, [2021, 3, 4]],
  ['CAFÉ’S', -20.25, [2021, 12, 25]],
  ['Öl', 7, [2020, 1, 31]],
  ['€uro', 1000000.75, [2021, 4, 3]],
  ['CAFÉS', 0.5, [2022, 7, 15]],
  ['Œuvre', -1500, [2019, 11, 2]],
];
const ORDERS = {
  ' GRÖßE ': [4, 1, 2, 5, 0, 3],
  'amount:number': [5, 1, 4, 2, 0, 3],
  'when:date': [5, 2, 0, 3, 1, 4],
};

const local = (locale, options) => (number) => number.toLocaleString(locale, options);
const dated =
  (locale, options) =>
  ([year, month, day]) =>
    new Date(Date.UTC(year, month - 1, day)).toLocaleString(locale, { timeZone: 'UTC', ...options });
const CLEAN = {
  encoding: 'utf8',
  mark: '',
  top: [],
  separator: ',',
  lineEnd: '\n',
  number: String,
  date: dated('sv', { dateStyle: 'short' }),
};

const FORMS = {
  clean: {},
  'UTF-8 with a mark and CRLF': { mark: '\ufeff', lineEnd: '\r\n' },
  'UTF-16 with tabs': { encoding: 'utf16le', mark: '\ufeff', separator: '\t', lineEnd: '\r\n' },
  'UTF-16, big-endian': { encoding: 'utf16be', mark: '\ufeff' },
  'UTF-16 with no mark': { encoding: 'utf16le' },
  'Windows-1252 with euros': {
    encoding: 'cp1252',
    separator: ';',
    number: local('de', { style: 'currency', currency: 'EUR' }),
    date: dated('de', { dateStyle: 'short' }),
  },
  'CR and pipes': { lineEnd: '\r', separator: '|' },
  "Excel's sep line": { top: ['sep=;'], separator: ';', number: local('fr') },
  'title lines': { top: ['Sales report', '', 'All amounts in euros,,'] },
  'accounting and US dates': {
    number: local('en', { style: 'currency', currency: 'USD', currencySign: 'accounting' }),
    date: dated('en-US', { dateStyle: 'short', timeStyle: 'short' }),
  },
  'percentages and month names': {
    number: local('en', { style: 'percent', signDisplay: 'always' }),
    date: dated('en-GB', { dateStyle: 'medium' }),
  },
  'exponents and long dates': {
    number: (number) => ` ${number.toExponential()} `,
    date: dated('en-US', { dateStyle: 'full' }),
  },
  'Swiss and Indian digits': {
    number: (number) => local(number > 0 ? 'en-IN' : 'de-CH')(number),
    date: dated('en-GB', { dateStyle: 'short' }),
  },
};

function saved(rows, form) {
  const { encoding, mark, top, separator, lineEnd, number, date } = { ...CLEAN, ...form };
  const quoted = (cell) => (cell.includes(separator) ? `"${cell}"` : cell);
  const table = [HEADER, ...rows.map(([name, amount, when]) => [name, number(amount), date(when)])];
  return iconv.encode(
    mark + [...top, ...table.map((cells) => cells.map(quoted).join(separator)), ''].join(lineEnd),
    encoding,
  );
}

test.each(Object.keys(FORMS))(
  '%s: each key gives the order of the clean file, in the same form',
  async (name) => {
    const box = sandbox();
    for (const [by, order] of Object.entries(ORDERS)) {
      const { bytes, stats } = await sortEveryWay(box, 'in.csv', saved(ROWS, FORMS[name]), { by });
      expect(bytes.toString('latin1'), by).toBe(
        saved(
          order.map((index) => ROWS[index]),
          FORMS[name],
        ).toString('latin1'),
      );
      expect(stats.warnings).toEqual([]);
    }
  },
);

test('empty and ragged rows are kept, and go last if they lack the key', async () => {
  const { text } = await sortEveryWay(sandbox(), 'in.csv', 'a,b\n1,z,extra\n\n2\n,\n3,y\n', { by: 'b' });
  expect(text).toBe('a,b\n3,y\n1,z,extra\n\n2\n,\n');
});

test('Windows-1252 is read far into a file, and in JSON', async () => {
  const box = sandbox();
  const filler = 'zz,filler\n'.repeat(8000);
  const late = await sortEveryWay(box, 'in.csv', iconv.encode(`k,v\n${filler}€,1\nÿ,2\n`, 'cp1252'), {
    by: 'k',
  });
  expect(iconv.decode(late.bytes, 'cp1252')).toBe(`k,v\n${filler}ÿ,2\n€,1\n`);
  const json = await sortEveryWay(
    box,
    'in.jsonl',
    iconv.encode('{"k":"€"}\n{"k":"\\u0100"}\n{"k":"ÿ"}\n', 'cp1252'),
    { by: 'k' },
  );
  expect(iconv.decode(json.bytes, 'cp1252')).toBe('{"k":"ÿ"}\n{"k":"\\u0100"}\n{"k":"€"}\n');
});

test('another code page is warned about until it is named', async () => {
  const box = sandbox();
  const bytes = iconv.encode('k\nяблоко\nёж\nарбуз\n', 'koi8-r');
  expect((await sortEveryWay(box, 'in.csv', bytes)).stats.warnings).toMatchObject([
    { line: 2, message: expect.stringMatching(/--encoding/) },
  ]);
  const named = await sortEveryWay(box, 'in.csv', bytes, { encoding: 'koi8-r' });
  expect([iconv.decode(named.bytes, 'koi8-r'), named.stats.warnings]).toEqual(['k\nарбуз\nяблоко\nёж\n', []]);
  const mixed = [box.write('a.csv', 'k\né\n'), box.write('b.csv', Buffer.from('k\né\n', 'latin1'))];
  await expect(sortFile(mixed, box.path('out'))).rejects.toEqual(
    coded('INPUT', /only one of it and .*a.csv is UTF-8/),
  );
});

test.each([
  [
    'number',
    '1,234',
    '2',
    /line 2: nothing in the input tells whether '1,234' .*--decimal/,
    { decimal: '.' },
  ],
  [
    'date',
    '03/04/2021',
    '04/03/2021',
    /line 2: nothing in the input tells whether '03\/04\/2021' .*--date-order/,
    { dateOrder: 'dmy' },
  ],
])(
  'an ambiguous %s is refused until an option settles it',
  async (type, larger, smaller, message, option) => {
    const [box, content, by] = [sandbox(), `k\tv\n${larger}\t1\n${smaller}\t2\n`, `k:${type}`];
    expect(await failEveryWay(box, 'in.tsv', content, { by })).toEqual(coded('INPUT', message));
    expect((await sortEveryWay(box, 'in.tsv', content, { by, ...option })).text).toBe(
      `k\tv\n${smaller}\t2\n${larger}\t1\n`,
    );
  },
);

test.each([
  ['number', ['1,234', '2', '2,5'], /--decimal/],
  ['date', ['03/04/2021', '04/03/2021', '12/25/2021'], /--date-order/],
])(
  'the last %s of a long file settles how all threads read it, and a stream says so',
  async (type, [first, second, proof], option) => {
    const box = sandbox();
    const rows = (...cells) =>
      `k\tv\n${cells.map((cell) => `${cell}\tpadding\n`.repeat(cell === proof ? 1 : 5000)).join('')}`;
    const sortBy = (way) => sortOneWay(box, 'in.tsv', rows(second, first, proof), { by: `k:${type}` }, way);
    for (const way of WAYS.filter(({ streams }) => !streams))
      expect(String((await sortBy(way)).bytes) === rows(first, second, proof)).toBe(true);
    await expect(sortBy(WAYS.find(({ streams }) => streams))).rejects.toEqual(coded('INPUT', option));
  },
);

test.each([
  ['book.xlsx', 'PK\x03\x04\x14\0', /book.xlsx is a spreadsheet workbook.*Save it as CSV/],
  ['data.csv', 'PK\x03\x04\x14\0', /data.csv is a zip archive/],
  ['old.csv', '\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1', /an Excel workbook/],
  ['data.csv.xz', '\xfd7zXZ\0', /compressed with xz/],
])('%s is refused as what it is', async (name, start, message) => {
  const bytes = Buffer.from(`${start}\nmore`, 'latin1');
  for (const content of [bytes, gzipSync(bytes)])
    expect(await failEveryWay(sandbox(), name, content)).toEqual(coded('INPUT', message));
});

test('binary data is not sorted onto itself as lines, unless that is asked for', async () => {
  const box = sandbox();
  const path = box.write('data.bin', 'b\0\na\0\n');
  await expect(sortFile(path, path)).rejects.toEqual(coded('INPUT', /NUL bytes.*--format/));
  await sortFile(path, path, { format: 'lines' });
  expect(box.read('data.bin')).toBe('a\0\nb\0\n');
});

test('a file that is named like raw numbers needs a format', async () => {
  const bytes = Buffer.from(Float64Array.of(2, 1).buffer);
  expect(await failEveryWay(sandbox(), 'in.f64', bytes)).toEqual(coded('OPTION', /--format\) as f64/));
});

test.each(['', ','])('title lines of several cells stay on top, padded with %j', async (pad) => {
  const top = `Name,Bob${pad}\nAccount,12${pad}\n${pad}${pad}\nDate,Name,Amount\n`;
  const [z, a] = ['2021-01-01,z,1\n', '2021-01-02,a,2\n'];
  for (const by of ['Name', 2])
    expect((await sortEveryWay(sandbox(), 'in.csv', top + z + a, { by })).text).toBe(top + a + z);
  const misspelt = await failEveryWay(sandbox(), 'in.csv', top + z + a, { by: 'Amont' });
  expect(misspelt).toEqual(coded('INPUT', /line 4: .*'Date', 'Name', 'Amount'/));
});

test('a ragged row below an empty one is not taken for the header', async () => {
  const { text, stats } = await sortEveryWay(sandbox(), 'in.csv', 'key,v\nb,z\n\na,y,extra\nc,x\n', {
    by: 2,
  });
  expect(text).toBe('key,v\nc,x\na,y,extra\nb,z\n\n');
  expect(stats.warnings).toMatchObject([{ line: 4, message: expect.stringMatching(/more cells than/) }]);
});

test('two names in one key are not taken for the name of a single column', async () => {
  const error = await failEveryWay(sandbox(), 'in.csv', 'k,v\nb,1\na,2\n', { by: 'k,v' });
  expect(error).toEqual(coded('INPUT', /--by once for each/));
});

test.each([
  ['number', ['($5)', ' $-   ', '$950', '$1,234', '$12,500']],
  ['date', ['3/13/2021 11:00:00\u202fAM', '3/13/2021,\u00a01:00\u202fPM', '3/13/2021 14:00']],
])('a %s is read as Excel and Intl show it', async (type, cells) => {
  const table = (rows) => `k\tv\n${rows.map((cell) => `${cell}\t1\n`).join('')}`;
  const options = { by: `k:${type}`, strict: true };
  expect((await sortEveryWay(sandbox(), 'in.tsv', table(cells.toReversed()), options)).text).toBe(
    table(cells),
  );
});

test('a point in an amount of euros may separate thousands, and a contradiction names the reading', async () => {
  const [box, by] = [sandbox(), 'v:number'];
  const open = await failEveryWay(box, 'in.tsv', 'k\tv\na\t1.234 €\nb\t950 €\n', { by });
  expect(open).toEqual(coded('INPUT', /whether '1.234 €' .*--decimal/));
  const { stats } = await sortEveryWay(box, 'in.tsv', 'k\tv\na\t2,5\nb\t1.5\n', { by });
  expect(stats.warnings[0].message).toMatch(/'1.5' .* read with decimal \(--decimal\) as ','/);
});
