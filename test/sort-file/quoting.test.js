import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runs } from '../support/effort.js';
import { coded } from '../support/errors.js';
import { byCodePoint, referenceSort } from '../support/reference-order.js';
import { memorySandbox as sandbox } from '../support/sandbox.js';
import { failEveryWay, sortEveryWay, sortOneWay, WAYS } from '../support/sorting.js';

const by = 'n:number';
const lines = (rows) => rows.map((row) => `${row}\n`).join('');
const saying = (...patterns) => patterns.map((pattern) => ({ message: expect.stringMatching(pattern) }));
const AS_TEXT = /quotes were read as plain text.*--quote/;
const SINGLE = /single quotes.*--quote/;
const BACKSLASHES = /backslashes were read as escapes.*--escape/;

// The rows are listed in descending order of n.
test.each([
  ['bare quotes rows apart', 'tsv', 'n\tt', ['3\t"Open', '2\tx', '1\tSingle 12"'], [AS_TEXT]],
  ['bare quotes in one row', 'tsv', 't\tu\tn', ['"Open\t"Open\t2', 'x\tx\t1'], [AS_TEXT]],
  ['bare quotes around a tab', 'tsv', 't\tu\tn\tv', ['"a\tb"\t2\t0', 'x\tx\t1\t0'], [AS_TEXT]],
  ['a bare quote that is never closed', 'tsv', 'n\tt', ['2\t"Open', '1\tx'], [AS_TEXT]],
  ["a spreadsheet's quotes", 'tsv', 't\tn', ['"a\nb"\t3', '"x ""y"""\t2', '"p\tq"\t1'], []],
  ['single quotes', 'csv', 't,n', ["'a,b',3", "'it''s',2", 'd,1'], [SINGLE]],
  ['apostrophes', 'csv', 't,n', ["'tis,3", "'90s,2", "boys',1"], []],
  ['escaped quotes', 'csv', 't,n', ['"a\\",b",3', '"c",2', 'd,1'], [BACKSLASHES]],
  ['escaped delimiters', 'csv', 't,n', ['a\\,b,3', 'c,2', 'd,1'], [BACKSLASHES]],
  ['Windows paths', 'csv', 't,n', ['"C:\\a\\",3', 'C:\\b\\,2', 'd,1'], []],
  ['a space before a quote', 'csv', 'id, t, n', ['1, "Doe, Z", 3', '2, "Roe, A", 2', '3, Ash, 1'], []],
])('%s: a .%s file needs no option', async (_, extension, header, rows, warnings) => {
  const { text, stats } = await sortEveryWay(sandbox(), `in.${extension}`, lines([header, ...rows]), { by });
  expect(text).toBe(lines([header, ...rows.toReversed()]));
  expect(stats).toMatchObject({ records: rows.length, warnings: saying(...warnings) });
});

test('text after a comma and a space is sorted alike with and without quotes', async () => {
  const [header, ...rows] = ['id, name, city', '1, "Doe, Z", Oslo', '2, "Roe, A", Bern', '3, Ash, "Rome"'];
  const { text } = await sortEveryWay(sandbox(), 's.csv', lines([header, ...rows]), { by: 'city' });
  expect(text).toBe(lines([header, rows[1], rows[0], rows[2]]));
});

test('a quoting that is given is obeyed, without a word', async () => {
  const [box, content] = [sandbox(), 'n\tt\n3\t"Open\n2\tx\n1\t12"\n'];
  const quoted = await sortEveryWay(box, 'in.tsv', content, { by, quote: '"' });
  expect([quoted.text, quoted.stats.records, quoted.stats.warnings]).toEqual([content, 1, []]);
  const bare = await sortEveryWay(box, 'in.tsv', content, { by, quote: 'none' });
  expect([bare.text, bare.stats.warnings]).toEqual(['n\tt\n1\t12"\n2\tx\n3\t"Open\n', []]);
});

test('a lost quote in a CSV file is an error that names the options', async () => {
  expect(await failEveryWay(sandbox(), 'in.csv', 't,n\n"a,3\nb,2\n"d",1\n', { by })).toEqual(
    coded('INPUT', /line 2: a quote .*--quote.*--escape/),
  );
});

test.each([
  ['lines that a quote joins', 'n,t\n3,"Open\n2,x\n1,12"\n', {}, /line 2: .* joins several lines.*--quote/],
  [
    'rows wider than the header',
    'n,t\n3,a\n2,b,c\n1,d,e\n',
    {},
    /line 3: .*'2,b,c' has more cells than the h/,
  ],
  ['a row wider than most', '3,a\n2,b,c\n1,d\n', { by: 1, header: false }, /line 2: .* than most rows/],
])('%s: a warning, and an error with strict', async (_, content, options, message) => {
  const box = sandbox();
  const { stats } = await sortEveryWay(box, 'in.csv', content, { by, ...options });
  expect(stats.warnings).toMatchObject(saying(message));
  expect(await failEveryWay(box, 'in.csv', content, { by, ...options, strict: true })).toEqual(
    coded('INPUT', message),
  );
});

test.each([
  [{ quote: '`' }, /quote/],
  [{ escape: '/' }, /escape/],
  [{ quote: "'", delimiter: "'" }, /other than the delimiter/],
  [{ comment: '#\n' }, /comment/],
  [{ footer: -1 }, /footer/],
])('%j is refused', async (options, message) => {
  expect(await failEveryWay(sandbox(), 'in.csv', 'n\n1\n', options)).toEqual(coded('OPTION', message));
});

describe('a first sign far into the input', () => {
  const options = { by, memory: '256KiB' };
  const [fromFile, fromStream] = [{ options: { threads: 2 } }, { options: { threads: 2 }, streams: true }];
  const filler = (delimiter) =>
    Array.from({ length: 3000 }, (_, index) => `${'x'.repeat(30)}${delimiter}${index + 10}`);

  test.each([
    ['bare quotes', 'tsv', ['"Open\t3', 'x\t2', '12"\t1'], { quote: 'none' }, /as 'none'/],
    ['a quote that is never closed', 'tsv', ['"Open\t2', 'x\t1'], { quote: 'none' }, /as 'none'/],
    ['single quotes', 'csv', ["'a,b',1"], { quote: "'" }, /as "'"/],
    ['a backslash', 'csv', ['"a\\",b",1'], { escape: '\\' }, /--escape\) as '\\'/],
    ['a space before a quote', 'csv', [' "a,b",1'], { quote: '"' }, /as '"'/],
  ])('%s: a file is read again, and a stream names the option', async (_, extension, late, given, remedy) => {
    const [box, name, delimiter] = [sandbox(), `in.${extension}`, extension === 'csv' ? ',' : '\t'];
    const [header, rows] = [`t${delimiter}n`, filler(delimiter)];
    const content = lines([header, ...rows, ...late]);
    const sorted = lines([header, ...late.toReversed(), ...rows]);
    const textOf = async (way, more) =>
      (await sortOneWay(box, name, content, { ...options, ...more }, way)).bytes.toString();
    expect(await textOf(fromFile)).toBe(sorted);
    expect(await textOf(WAYS[0], { memory: undefined })).toBe(sorted);
    const error = await textOf(fromStream).catch((thrown) => thrown);
    expect(error).toEqual(coded('INPUT', /line 3002: .*A stream cannot be read again/));
    expect(error.message).toMatch(remedy);
    expect(await textOf(fromStream, given)).toBe(sorted);
  });

  test('is found among many ragged rows with apostrophes', async () => {
    const ragged = Array(40).fill("it's");
    const content = lines(['t\tn', ...filler('\t'), ...ragged, '"Open\t3', 'x\t2', '12"\t1']);
    const { stats } = await sortOneWay(sandbox(), 'in.tsv', content, { by }, WAYS[0]);
    expect(stats).toMatchObject({ records: 3043, warnings: saying(AS_TEXT) });
  });
});

describe.each([
  { name: 'RFC 4180', given: { quote: '"', escape: '"' } },
  { name: 'RFC 4180 with tabs', given: { quote: '"', escape: '"' }, delimiter: '\t' },
  { name: 'single quotes', given: { quote: "'", escape: '"' }, peer: { quote: "'", escape: "'" } },
  { name: 'backslashes', given: { quote: '"', escape: '\\' }, peer: { escape: '\\' } },
  { name: 'no quoting', given: { quote: 'none', escape: '"' }, delimiter: '\t', peer: { quote: false } },
  { name: 'a space before a quote', given: { quote: '"', escape: '"' }, padding: ' ' },
])('$name', ({ given, delimiter = ',', peer = {}, padding = '' }) => {
  const units = ['a', 'b', 'é', ' ', '"', "'", '\\', ',', ...(peer.quote === false ? [] : ['\t', '\n'])];
  // The letter keeps a cell from being blank, which would make it a missing key.
  const part = fc.string({ unit: fc.constantFrom(...units), maxLength: 3 });
  const cell = fc.tuple(part, part).map((parts) => parts.join('k'));
  const table = fc.array(fc.tuple(cell, cell, cell), { minLength: 1, maxLength: 12 });
  const write = (row) =>
    peer.quote === false
      ? `${row.join(delimiter)}\n`
      : stringify([row], { ...peer, delimiter: delimiter + padding, quoted: true });
  const read = (text) => parse(text, { ...peer, delimiter, ltrim: padding !== '', from: 2 });
  const sortedBy = (rows, column) =>
    referenceSort(rows, [{ of: (row) => row[column], compare: byCodePoint }]);
  const contentOf = (rows) => [['x', 'y', 'z'], ...rows].map(write).join('');
  const name = delimiter === '\t' ? 'in.tsv' : 'in.csv';

  test('when it is given, rows and keys are those of csv-parse', async () => {
    const box = sandbox();
    const property = fc.asyncProperty(table, fc.nat(2), async (rows, column) => {
      const content = contentOf(rows);
      const { text, stats } = await sortEveryWay(box, name, content, { ...given, by: 'xyz'[column] });
      expect(read(text)).toEqual(sortedBy(read(content), column));
      expect(stats).toMatchObject({ records: rows.length, warnings: [] });
    });
    await fc.assert(property, runs(6));
  });

  // A table without quoting may happen to be a well-formed one with quotes, so only its rows are compared.
  test('when it is detected, no row is glued or split', async () => {
    const box = sandbox();
    const property = fc.asyncProperty(table, async (rows) => {
      const numbered = rows.map(([x, y], index) => [x, y, String(rows.length - index)]);
      const { bytes, stats } = await sortOneWay(box, name, contentOf(numbered), { by: 'z:number' }, WAYS[0]);
      expect(read(bytes)).toEqual(numbered.toReversed());
      expect(stats.records).toBe(rows.length);
    });
    await fc.assert(property, runs(30));
  });
});
