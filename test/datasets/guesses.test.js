import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { everyWay, pool } from '../support/datasets.js';
import { runs } from '../support/effort.js';
import { coded } from '../support/errors.js';
import { memorySandbox as sandbox } from '../support/sandbox.js';

/** The cells of the rows, and the warnings. Stats are asked for by writing, which tells Node nothing. */
async function read(box, source, options, open = pool.dataset.bind(pool)) {
  const { warnings } = await open(source, options).write(box.path('out.jsonl'));
  const lines = box.read('out.jsonl').split('\n').slice(0, -1);
  return {
    rows: lines.map((line) => Object.values(JSON.parse(line))),
    said: warnings.map(({ message }) => message),
  };
}
const saying = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

test.for([
  ['a total', 'k,n\na,1\nb,2\nTotal,3\n\nSource: us\n', /footer \(--footer\) as 3\./, { footer: 3 }],
  ['a note', 'k,n\na,1\nb,2\nSource: us,\n', /footer \(--footer\) as 1\./, { footer: 1 }],
  ['a comment', '# us\nk,n\na,1\nb,2\n', /comment \(--comment\) as '#'\./, { comment: '#' }],
  ['a title', '# us\nReport,\nk,n\na,1\nb,2\n', /skip \(--skip\) as 2\./, { skip: 2 }, { comment: '#' }],
  ['a header', 'c,7.5\na,1\nb,2\n', /header: true/, { header: true }],
  ['a delimiter', 'id;n,m\na;x,y\nb;x,z\n', /delimiter \(-t\) as ';'\./, { delimiter: ';' }],
  ['a quote', "k,n\n'a','1,5'\n'b','2'\n", /quote \(--quote\) as "'"\./, { quote: "'" }],
  ['an escape', 'k,n\na,"\\""\nb,2\n', /escape \(--escape\) as '\\'\./, { escape: '\\' }],
  [
    'text that looks escaped',
    'id,n\na,"\\"x\\""\nb,"C:\\"\n',
    /escape \(--escape\) as '"'\./,
    { escape: '"' },
  ],
  [
    'an encoding',
    'k,n\na,\xcf\xf0\xe8\xe2\xe5\xf2\nb,2\n',
    /as 'windows-1252'\./,
    { encoding: 'windows-1252' },
  ],
])(
  'the guess at %s is reported, and strict names the option that settles it',
  async ([, text, remedy, given, known]) => {
    const box = sandbox();
    const path = box.write('in.csv', Buffer.from(text, 'latin1'));
    const { rows, said } = await read(box, path, known);
    expect([rows.map(([key]) => key), said.length]).toEqual([['a', 'b'], 1]);
    await expect(read(box, path, { ...known, strict: true })).rejects.toEqual(coded('INPUT', remedy));
    expect(await read(box, path, { ...known, ...given, strict: true })).toEqual({ rows, said: [] });
  },
);

test('a title is reported though the names of the keys have told the header', async () => {
  const box = sandbox();
  const { said } = await read(box, box.write('in.csv', 'Report\nk,n\na,1\n'), { types: { n: 'number' } });
  expect(said).toEqual(saying(/line 1 was taken for a title/));
});

test.for([
  ['a brand', 'brand,litres\nShell,5\nBP,7\nTotal,9\n', {}, 3],
  ['a brand with zeros', 'brand,litres\nShell,0\nBP,0\nTotal,0\n', {}, 3],
  ['a brand whose rank is a sum by chance', 'brand,rank,litres\nShell,1,5\nBP,2,7\nTotal,3,90\n', {}, 3],
  ['a note among sparse rows', 'text,n\na,\nb,1\nNote: c,\n', {}, 3],
  ['a # among words', '#1,foo\n2,bar\n3,baz\n', { header: false }, 3],
  ['a # below the header', 'id,name\n#1,foo\n2,bar\n#3,baz\n', {}, 3],
])('%s is a record, without a word', async ([, text, options, count]) => {
  const box = sandbox();
  const { rows, said } = await read(box, box.write('in.csv', text), { ...options, strict: true });
  expect([rows.length, said]).toEqual([count, []]);
});

describe('a total', () => {
  test.for([
    ['in German', 'k;n\na;1.200,50 €\nb;-0,25 €\nSumme;1.200,25 €\n'],
    ['of an accountant', 'k,n\na,"$1,200.50"\nb,(200.50)\nTotal,"$1,000.00"\n'],
    ['of rounded shares', 'k,n\na,66.6%\nb,33.3%\nTotal,100.0%\n'],
    ['beside a mean', 'k,n,price\na,1,2.5\nb,2,4\nTotal,3,3.5\n'],
    ['of hours', 'k,n\na,1:45\nb,0:30\nTotal,2:15\n'],
    ['where all text is quoted', '"k","n"\n"a","1"\n"b","2"\n"Total","3"\n'],
    ['below a subtotal', 'k,n\na,1\nb,2\nSubtotal,3\nGrand total,3\n'],
  ])('%s is left out', async ([, text]) => {
    const box = sandbox();
    const { rows, said } = await read(box, box.write('in.csv', text));
    expect([rows.map(([key]) => key), said]).toEqual([['a', 'b'], saying(/line 4: .*taken for a footer/)]);
  });

  test('that does not add up, and does not fit the table either, is kept with a warning', async () => {
    const box = sandbox();
    const { rows, said } = await read(box, box.write('in.csv', 'k,city,n\na,x,1\nb,y,2\nTotal,,70\n'));
    expect([rows.length, said]).toEqual([3, saying(/line 4: .*kept as a row.*footer \(--footer\) as 1/)]);
  });

  const long = (total) => `k,n\n${'"a row of\ntwo lines",2\n'.repeat(15_000)}Total,${total}\n`;
  test.for([
    ['in.csv', (text) => text],
    ['in.csv.gz', gzipSync],
    ['wide.csv', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ])('of the long file %s is checked against every row', async ([name, encode]) => {
    const box = sandbox();
    const recordsIf = (total) => {
      const path = box.write(name, encode(long(total)));
      return everyWay(box, async (open) => (await open(path).write(box.path('out.csv'))).records);
    };
    expect([await recordsIf(30_000), await recordsIf(29_000)]).toEqual([15_000, 15_001]);
  });

  test('of a long stream cannot be checked, and is kept with a warning', async () => {
    const [box, stream] = [sandbox(), () => Readable.from([long(30_000)])];
    const { rows, said } = await read(box, stream(), { format: 'csv' });
    expect([rows.length, said]).toEqual([15_001, saying(/line 30002: 'Total,30000' .*kept as a row/)]);
    await expect(read(box, stream(), { format: 'csv', strict: true })).rejects.toEqual(
      coded('INPUT', /--footer/),
    );
  });
});

describe('backslashes that escape only inside quotes, as Spark writes them', () => {
  const spelt = (text, delimiter) =>
    /["\n]/.test(text) || text.includes(delimiter) ? `"${text.replace(/["\\]/g, '\\$&')}"` : text;
  const fileOf = (rows, delimiter) =>
    [['id', 'x', 'y'], ...rows]
      .map((row) => `${row.map((text) => spelt(text, delimiter)).join(delimiter)}\n`)
      .join('');
  const odd = [
    ['1', 'C:\\data\\', '\\\\server\\share'],
    ['2', 'a "b", c', 'C:\\'],
    ['3', 'ends in "', 'a,\tb\\'],
  ];
  const filler = Array.from({ length: 4000 }, () => ['0', 'nothing odd', 'in this row']);

  test.for([
    ['early', 'csv', [...odd, ...filler]],
    ['late', 'csv', [...filler, ...odd]],
    ['apart', 'csv', [odd[2], ...filler, ...odd]],
    ['late', 'tsv', [...filler, ...odd]],
  ])('are told when they come %s in %s', async ([, format, rows]) => {
    const box = sandbox();
    const path = box.write(`in.${format}`, fileOf(rows, format === 'csv' ? ',' : '\t'));
    expect(await everyWay(box, (open) => read(box, path, {}, open))).toEqual({
      rows,
      said: saying(/backslashes were read as escapes/),
    });
  });

  test('are read as they were written, whether the escape is given or not', async () => {
    const box = sandbox();
    const text = fc.string({ unit: fc.constantFrom('a', '"', '\\', ',', '\n'), maxLength: 5 });
    const table = fc.array(fc.tuple(fc.constant('1'), text, text), { maxLength: 6 });
    const property = fc.asyncProperty(
      table,
      fc.constantFrom({}, { escape: '\\' }),
      async (others, options) => {
        const rows = [...others, ['2', 'say "hi" now', '']];
        expect((await read(box, box.write('in.csv', fileOf(rows, ',')), options)).rows).toEqual(rows);
      },
    );
    await fc.assert(property, runs(40));
  });
});
