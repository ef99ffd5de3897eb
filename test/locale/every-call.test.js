import { merge, produce, sort } from 'spillway';
import { expect, test } from 'vitest';
import { spillway } from '../support/command.js';
import { settingsOf } from '../support/gnu-sort.js';
import { randomSource } from '../support/random.js';
import { sandbox } from '../support/sandbox.js';
import { sortEveryWay, sortOneWay, WAYS } from '../support/sorting.js';
import { collect, work } from '../support/threads.js';

const locale = 'sv';
const { compare } = new Intl.Collator(locale);
const { below, pick } = randomSource();
const LETTERS = [...'aAzZåÅäöüyé-', 'a\u030a'];
const names = Array.from({ length: 70 }, () =>
  Array.from({ length: 1 + below(3) }, () => pick(LETTERS)).join(''),
);
const sorted = names.toSorted(compare);
const lines = (texts, end = '\n') => texts.map((text) => text + end).join('');

test('sortFile orders lines, and unique keeps the first of those that the collator calls equal', async () => {
  const box = sandbox();
  const texts = [...names, ''];
  expect((await sortEveryWay(box, 'a.txt', lines(texts), { locale })).text).toBe(lines(['', ...sorted]));
  const descending = texts.toSorted((a, b) => compare(b, a));
  const kept = descending.filter((text, at) => at === 0 || compare(text, descending[at - 1]) !== 0);
  const { text } = await sortEveryWay(box, 'a.txt', lines(texts, '\r\n'), {
    locale,
    reverse: true,
    unique: true,
  });
  expect(text).toBe(lines(kept, '\r\n'));
});

test('each key of a table or of JSON keeps its own type and direction, and blanks go last', async () => {
  const box = sandbox();
  const rows = names.map((name) => ({
    name: name.slice(0, 1),
    file: pick(LETTERS) + below(12),
    size: below(12),
  }));
  const natural = new Intl.Collator(locale, { numeric: true }).compare;
  const expected = rows.toSorted(
    (a, b) => compare(b.name, a.name) || natural(a.file, b.file) || a.size - b.size,
  );
  const blank = { name: '', file: 'a', size: 1 };
  const options = { locale, by: ['name:desc', 'file:natural', 'size:number'] };
  const csv = (all) =>
    lines(['name,file,size', ...all.map((row) => `"${row.name}",${row.file},${row.size}`)]);
  const jsonl = (all) => lines(all.map((row) => JSON.stringify(row).replaceAll('å', '\\u00e5')));
  for (const [name, write] of Object.entries({ 'a.csv': csv, 'a.jsonl': jsonl }))
    expect((await sortEveryWay(box, name, write([blank, ...rows]), options)).text).toBe(
      write([...expected, blank]),
    );
});

test('lines in Windows-1252 take the same order', async () => {
  const composed = names.map((name) => name.normalize());
  const { bytes } = await sortEveryWay(sandbox(), 'a.txt', Buffer.from(lines(composed), 'latin1'), {
    locale,
  });
  expect(bytes.toString('latin1')).toBe(lines(composed.toSorted(compare)));
});

test('keys many times the size of their text lose no record, and each warning is counted once', async () => {
  const rows = names.slice(0, 40).map((name, index) => `x,${name}${'ﷺ'.repeat(index * 100)}`);
  const options = { locale, by: ['size:number', 'name'] };
  const { text, stats } = await sortEveryWay(sandbox(), 'a.csv', lines(['size,name', ...rows]), options);
  expect(text).toBe(lines(['size,name', ...rows.toSorted(compare)]));
  expect(stats.warnings).toMatchObject([{ key: 'size', count: 40, line: 2 }]);
});

test.each([{}, { memory: '1KiB' }])('sort and produce take the order with %o', async (budget) => {
  expect(await collect(sort(names, { locale, ...budget }))).toEqual(sorted);
  const shards = [names.slice(0, 30), names.slice(30)];
  expect(await collect(produce(work('each'), shards, { by: {}, locale, ...budget }))).toEqual(sorted);
});

test('merge takes the order, and refuses a source that is in code point order', async () => {
  const sources = [names.slice(0, 30), names.slice(30)].map((source) => source.sort(compare));
  expect(await collect(merge(sources, { locale }))).toEqual(sorted);
  await expect(collect(merge([['Z', 'a']], { locale }))).rejects.toThrow(/order/);
});

test('bytes that are not UTF-8 are no duplicates of each other', async () => {
  const values = [0xff, 0xfe, 0xff].map((byte) => Uint8Array.of(byte));
  expect(await collect(sort(values, { locale, unique: true }))).toHaveLength(2);
});

test.each([
  ['', ['ö 1', 'z 1', 'B 2', 'a 2'], ['a 2', 'B 2', 'z 1', 'ö 1']],
  ['-k2,2n', ['ö 10', 'Z 10', 'a 10', 'ä 9'], ['ä 9', 'a 10', 'Z 10', 'ö 10']],
  ['-r -k2,2', ['Z å', 'a z', 'a å'], ['Z å', 'a å', 'a z']],
  ['-fu', ['Ä', 'ä', 'b', 'A', 'a'], ['A', 'b', 'Ä']],
  ['-d', ['Öberg', '«zorn»', 'd-z', 'dy', 'Émile', 'c'], ['c', 'dy', 'd-z', 'Émile', '«zorn»', 'Öberg']],
  ['-i', ['Öberg', '\u0085zorn', 'Émile', 'f'], ['Émile', 'f', '\u0085zorn', 'Öberg']],
])('--locale with the flags "%s"', async (flags, input, output) => {
  const [options, extras] = settingsOf(['--locale', locale, ...flags.split(' ').filter(Boolean)]);
  const { bytes } = await sortOneWay(sandbox(), 'in', lines(input), options, WAYS[0], extras);
  expect(String(bytes)).toBe(lines(output));
});

test('-d keeps the letters of Windows-1252', () => {
  const input = Buffer.from(lines(['Öberg 3', '«zorn» 2', 'c 1']), 'latin1');
  const { stdout } = spillway(['sort', '-d', '--locale', locale], { input });
  expect(stdout.match(/\d/g)).toEqual(['1', '2', '3']);
});

test.each([
  ['-n --decimal ,', ['1,5', '1,25'], /hint: .*only a point.*:number/],
  ['-k2h --locale de', ['a 1,5G', 'b 900M'], /hint: .*only a point.*:size/],
  ['-M --locale de', ['Mai', 'Jan'], /hint: -M .*English/],
  ['-n --locale de', ['10', '9'], /^$/],
  ['-M --locale en', ['May', 'Jan'], /^$/],
  ['-n -t , --locale de', ['1,5', '1,25'], /^$/],
])('%s says if it reads %j in the C locale all the same', (flags, input, hint) => {
  expect(spillway(['sort', ...flags.split(' ')], { input: lines(input) }).stderr).toMatch(hint);
});

test('-c checks the order of the locale', () => {
  const check = (texts) => spillway(['sort', '-c', '--locale', locale], { input: lines(texts) }).status;
  expect([check(sorted), check(names.toSorted())]).toEqual([0, 1]);
});
