import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { SpillwayError, sortFile } from 'spillway';
import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';
import { failEveryWay } from '../support/sorting.js';

const manyRows = 'x,"two\nlines"\n'.repeat(5000);
const manyValues = '{"a":1}\n'.repeat(5000);

test.each([
  [
    'an unknown column',
    'in.csv',
    'city,amount\na,1\n',
    { by: 'cty' },
    /in\.csv, line 1: there is no column 'cty'.*'city', 'amount'/,
  ],
  ['a column past the last', 'in.csv', 'a,b\n1,2\n', { by: 3 }, /no column 3/],
  ['a name that two columns have', 'in.csv', 'a,b,a\n1,2,3\n', { by: 'a' }, /columns 1 and 3/],
  [
    'a quote that is never closed',
    'in.csv',
    `a,b\n${manyRows}y,"open\nz,1\n`,
    { by: 'a' },
    /in\.csv, line 10002: a quote .* never closed/,
  ],
  [
    'a quote that swallows the next row',
    'in.csv',
    `a,b\ny,"open\n${manyRows}`,
    { by: 'a' },
    /line 2: a quote .* never closed/,
  ],
  ['a quote left open in the header', 'in.csv', '"a,b\n1,2\n', {}, /line 1: a quote in the header/],
  [
    'a JSON line cut short',
    'in.jsonl',
    `${manyValues}{"a":"cu\n${manyValues}`,
    { by: 'a' },
    /in\.jsonl, line 5001: the JSON is cut short/,
  ],
  [
    'a JSON line that is wrong after its key',
    'in.jsonl',
    '{"a":1}\n{"a":2,}\n',
    { by: 'a' },
    /line 2: this is not valid JSON: unexpected '}'/,
  ],
  [
    'a JSON array on one line',
    'in.jsonl',
    '[{"a":2},{"a":1}]\n',
    { by: 'a' },
    /line 1: this is a JSON array/,
  ],
  [
    'a JSON array on many lines',
    'in.json',
    '[\n  {"a":2},\n  {"a":1}\n]\n',
    { by: 'a' },
    /line 1: this is a JSON array/,
  ],
  [
    'raw numbers of odd length',
    'in.bin',
    Buffer.alloc(20),
    { format: 'f64' },
    /in\.bin: .* 4 bytes are left over/,
  ],
  [
    'a value of another type, with strict',
    'in.csv',
    `n,b\n${'1,2\n'.repeat(9000)}one,2\ntwo,2\n`,
    { by: 'n:number', strict: true },
    /line 9002: 'one' .* is not a number/,
  ],
  [
    'a gzip file cut short',
    'in.gz',
    gzipSync(manyValues).subarray(0, -9),
    {},
    /in\.gz is not a whole gzip file/,
  ],
])('%s is refused with its place and cause', async (_, name, content, options, message) => {
  const box = sandbox();
  const error = await failEveryWay(box, name, content, options);
  expect(error).toBeInstanceOf(SpillwayError);
  expect(error).toMatchObject({ code: 'SPILLWAY_INPUT', message: expect.stringMatching(message) });
  expect(box.list()).toEqual([name, 'spill']);
});

test('a record past the limit is refused by its line', async () => {
  const error = await failEveryWay(sandbox(), 'in.txt', `a\nb\n${'x'.repeat(100_000)}\nc\n`, {
    maxRecordSize: '50KiB',
  });
  expect(error).toMatchObject({
    code: 'SPILLWAY_LIMIT',
    message: expect.stringMatching(/line 3: .* limit of 50 KiB.*maxRecordSize/),
  });
});

test('headers that differ are refused', async () => {
  const box = sandbox();
  await expect(
    sortFile([box.write('a.csv', 'k,v\n1,2\n'), box.write('b.csv', 'v,k\n1,2\n')], box.path('out')),
  ).rejects.toThrow(/b\.csv, line 1: its header \('v', 'k'\) differs from that of .*a\.csv/);
});

test('a missing file, a folder and a missing output folder are named', async () => {
  const box = sandbox();
  const input = box.write('in', 'a\n');
  await expect(sortFile([input, box.path('gone')], box.path('out'))).rejects.toMatchObject({
    code: 'SPILLWAY_IO',
    message: expect.stringMatching(/gone: no such file/),
  });
  await expect(sortFile(box.spill, box.path('out'))).rejects.toThrow(/spill: it is a directory/);
  await expect(sortFile(input, box.spill)).rejects.toThrow(/spill: it is a directory/);
  await expect(sortFile(input, box.path('gone/out'))).rejects.toThrow(/gone\/out: no such file/);
});

test('an error of the input stream is the error of the sort', async () => {
  const box = sandbox();
  const failure = new Error('connection reset');
  async function* pieces() {
    yield 'b\na\n'.repeat(100_000);
    throw failure;
  }
  await expect(sortFile(Readable.from(pieces()), box.path('out'), { memory: '64KiB' })).rejects.toBe(failure);
  expect(box.list()).toEqual(['spill']);
});

test.each([
  [{ memory: 'lots' }, /memory must be a number of bytes/],
  [{ memory: 0 }, /memory must be at least 1 KiB/],
  [{ threads: 0 }, /threads must be a whole number from 1/],
  [{ limit: -1 }, /limit must be/],
  [{ format: 'xml' }, /format must be one of 'lines'/],
  [{ compression: 'zip' }, /compression must be/],
  [{ by: 'a:numbr' }, /Cannot read 'numbr'.* text, fold, natural, number, date/],
  [{ by: { field: 0 } }, /column number from 1/],
  [{ by: (row) => row.a }, /field name.*task\(\)/],
  [{ compare: () => 0 }, /field name.*task\(\)/],
  [{ uniq: true }, /no option 'uniq'/],
  [{ encoding: 'klingon' }, /encoding must be/],
  [{ format: 'lines', by: 'name' }, /plain lines/],
  [{ format: 'u32', by: 'name' }, /has no fields/],
])('the options %o are refused', async (options, message) => {
  const box = sandbox();
  await expect(sortFile(box.write('in', 'a\nb\n'), box.path('out'), options)).rejects.toMatchObject({
    code: 'SPILLWAY_OPTION',
    message: expect.stringMatching(message),
  });
});
