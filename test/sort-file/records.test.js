import { Readable } from 'node:stream';
import { gunzipSync, gzipSync } from 'node:zlib';
import { sortFile } from 'spillway';
import { expect, test } from 'vitest';
import { spillway } from '../support/command.js';
import { sandbox } from '../support/sandbox.js';
import { collector, inPieces, sortEveryWay, sortWithExtras } from '../support/sorting.js';

const sorted = async (name, content, options) => (await sortEveryWay(sandbox(), name, content, options)).text;

test.each([{}, { memory: '1KiB' }])(
  'characters that arrive one byte at a time stay whole (%o)',
  async (options) => {
    const output = collector();
    await sortWithExtras(inPieces(Buffer.from('ö\n€\na\n😀\n'), 1), output, options, {
      runLength: options.memory && 1,
    });
    expect(output.bytes().toString()).toBe('a\nö\n€\n😀\n');
  },
);

test.each([1, 2, 3, 7, 8])('no record is lost when a run ends every %i records', async (runLength) => {
  const output = collector();
  const stats = await sortWithExtras(
    Readable.from(['7\n3\n5\n1\n6\n2\n4\n']),
    output,
    { memory: '1KiB' },
    { runLength },
  );
  expect(output.bytes().toString()).toBe('1\n2\n3\n4\n5\n6\n7\n');
  expect(stats).toMatchObject({ records: 7, bytes: 14, runs: Math.ceil(7 / runLength) });
});

test('a last row with no line end gets the one that the file uses', async () => {
  expect(await sorted('in.csv', 'k\r\nm\r\nz\r\nc')).toBe('k\r\nc\r\nm\r\nz\r\n');
});

test('a byte-order mark is no part of the first name, and stays at byte 0', async () => {
  expect(await sorted('in.csv', '\ufeffsku,n\nb,1\na,2\n', { by: 'sku' })).toBe('\ufeffsku,n\na,2\nb,1\n');
  expect(await sorted('in.txt', '\ufeffb\na\n')).toBe('\ufeffa\nb\n');
});

test('keys that are not numbers go last in input order, in either direction, with a warning', async () => {
  const box = sandbox();
  const input = 'n,i\n8,1\nNaN,2\n-1,3\n,4\n0.5,5\nn/a,6\n';
  const { text, stats } = await sortEveryWay(box, 'in.csv', input, { by: 'n:number' });
  expect(text).toBe('n,i\n-1,3\n0.5,5\n8,1\nNaN,2\n,4\nn/a,6\n');
  expect(stats.warnings).toEqual([
    {
      key: 'n',
      count: 1,
      file: box.path('in.csv'),
      line: 7,
      text: 'n/a',
      message: expect.stringContaining("line 7: 'n/a'"),
    },
  ]);
  expect(await sorted('in.csv', input, { by: 'n:number:desc', unique: true })).toBe(
    'n,i\n8,1\n0.5,5\n-1,3\nNaN,2\n,4\nn/a,6\n',
  );
});

test('equal keys keep their input order, descending too', async () => {
  const input = 'b,1\na,2\nb,3\na,4\nb,5\n';
  expect(await sorted('in.csv', input, { header: false, by: 1 })).toBe('a,2\na,4\nb,1\nb,3\nb,5\n');
  expect(await sorted('in.csv', input, { header: false, by: '1:desc' })).toBe('b,1\nb,3\nb,5\na,2\na,4\n');
});

test('unique numbers come out in an order that -c accepts', async () => {
  const text = await sorted('in.txt', '20\n9\n100\n9\n20\n', { by: '1:number', unique: true });
  expect(text).toBe('9\n20\n100\n');
  expect(spillway(['sort', '-c', '-u', '--by', '1:number'], { input: text }).status).toBe(0);
  expect(spillway(['sort', '-c', '-u', '--by', '1:number'], { input: '9\n9\n' }).status).toBe(1);
});

test('rows are not quoted or typed anew', async () => {
  const options = { header: false, by: '1:number' };
  expect(await sorted('in.csv', '010,05/06/2021,1.50\n002,"ok",0\n', options)).toBe(
    '002,"ok",0\n010,05/06/2021,1.50\n',
  );
});

test('a quote inside an unquoted field is text, wherever the input is cut', async () => {
  const rows = Array.from({ length: 9000 }, (_, index) =>
    index % 3 ? `${index},5" pipe,x\n` : `${index},"two\n${index},lines",""""\n`,
  );
  const text = await sorted('in.csv', `n,item,more\n${rows.toReversed().join('')}`, { by: 'n:number' });
  expect(text === `n,item,more\n${rows.join('')}`).toBe(true);
});

test('empty input gives empty output, and a header alone stays', async () => {
  expect(await sorted('in.txt', '')).toBe('');
  expect(await sorted('in.csv', '', { by: 'any' })).toBe('');
  expect(await sorted('in.csv', 'a,b\n', { by: 'b' })).toBe('a,b\n');
  expect(await sorted('in.bin', '', { format: 'f64' })).toBe('');
});

test('a JSON field that no record has is warned about', async () => {
  const { stats } = await sortEveryWay(sandbox(), 'in.jsonl', '{"amount":2}\n{"amount":1}\n', {
    by: 'amont',
  });
  expect(stats.warnings).toMatchObject([{ key: 'amont', message: expect.stringContaining('no record has') }]);
});

test('without an extension, the content tells the format', async () => {
  expect(await sorted('in', '{"a":10}\n{"a":9}\n', { by: 'a' })).toBe('{"a":9}\n{"a":10}\n');
  expect(await sorted('in', 'a\tb\nx\t2\ny\t1\n', { by: 'b' })).toBe('a\tb\ny\t1\nx\t2\n');
  expect(await sorted('in', 'x 2\ny  1\n', { by: 2 })).toBe('y  1\nx 2\n');
  expect(await sorted('in', 'a10\na2\n', { by: ':natural' })).toBe('a2\na10\n');
});

test('several inputs, gzipped or not, become one output with one header', async () => {
  const box = sandbox();
  const inputs = [
    box.write('a.csv', '\ufeffk,v\nb,1\nc,2'),
    box.write('empty.csv', ''),
    box.write('b.csv.gz', Buffer.concat([gzipSync('\ufeff"k",v\nb,'), gzipSync('3\na,4\n')])),
    Readable.from(['k,v\n', 'b,5\n']),
  ];
  const stats = await sortFile(inputs, box.path('out.csv.gz'), { by: 'k' });
  expect(gunzipSync(box.read('out.csv.gz', null)).toString()).toBe('\ufeffk,v\na,4\nb,1\nb,3\nb,5\nc,2\n');
  expect(stats.records).toBe(5);
});

test('gzip works at both ends of a sort that spills, and of an empty one', async () => {
  const box = sandbox();
  const lines = Array.from(
    { length: 40_000 },
    (_, index) => `${String((index * 7919) % 40_009).repeat(14)}\n`,
  );
  const stats = await sortFile(box.write('in.gz', gzipSync(lines.join(''))), box.path('out.gz'), {
    memory: '1MiB',
  });
  expect(stats.spilledBytes).toBeGreaterThan(0);
  expect(gunzipSync(box.read('out.gz', null)).toString() === lines.sort().join('')).toBe(true);

  await sortFile(box.write('empty', ''), box.path('empty.gz'));
  expect(gunzipSync(box.read('empty.gz', null)).length).toBe(0);
});
