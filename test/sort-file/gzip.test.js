import { Readable } from 'node:stream';
import { gunzipSync, gzipSync } from 'node:zlib';
import { sortFile } from 'spillway';
import { expect, test } from 'vitest';
import { coded } from '../support/errors.js';
import { sandbox } from '../support/sandbox.js';

const member = gzipSync('c\na\n');
const padded = Buffer.concat([member, Buffer.alloc(512), gzipSync('b\n'), Buffer.alloc(3)]);

test('padded members are all sorted, from a stream and onto their own file', async () => {
  const box = sandbox();
  await sortFile(Readable.from([...padded].map((byte) => Buffer.of(byte))), box.path('out'));
  await sortFile(box.write('in.gz', padded), box.path('in.gz'));
  expect([box.read('out'), String(gunzipSync(box.read('in.gz', null)))]).toEqual(['a\nb\nc\n', 'a\nb\nc\n']);
});

test.each([
  ['text after a member', Buffer.concat([member, Buffer.from('b\n')]), `at byte ${member.length}`],
  ['text after padding', Buffer.concat([padded, Buffer.from('b\n')]), `at byte ${padded.length}`],
  ['no bytes', member.subarray(0, 0), 'ends at byte 0'],
  ['one byte', member.subarray(0, 1), 'ends at byte 1'],
  ['two bytes', member.subarray(0, 2), 'ends at byte 2'],
  ['a damaged magic number', Buffer.from(member).fill(0x1e, 0, 1), 'at byte 0'],
  ['only zeros', Buffer.alloc(100), 'at byte 0'],
  ['a cut gzip file inside', gzipSync(member.subarray(0, 12)), 'ends at byte 12'],
])('a .gz file with %s is refused and left as it is', async (_, bytes, place) => {
  const box = sandbox();
  const path = box.write('in.gz', bytes);
  await expect(sortFile(path, path)).rejects.toEqual(
    coded('INPUT', `in.gz is not a whole gzip file: .*${place}`),
  );
  expect(box.read('in.gz', null)).toEqual(bytes);
});

test('a .gz file may be gzipped up to four times, or not at all', async () => {
  const box = sandbox();
  let bytes = Buffer.from('b\na\n');
  for (let layers = 0; layers <= 4; layers++, bytes = gzipSync(bytes)) {
    await sortFile(box.write('in.gz', bytes), box.path('out'));
    expect(box.read('out')).toBe('a\nb\n');
  }
  await expect(sortFile(box.write('in.gz', bytes), box.path('out'))).rejects.toEqual(
    coded('INPUT', /4 times/),
  );
});

test.each([
  ['fails', new Error('connection lost'), /connection lost/],
  ['is destroyed', undefined, /premature close/i],
])('a stream that %s after a whole member gives no output', async (_, error, message) => {
  const box = sandbox();
  const pieces = [member, Buffer.alloc(600_000)];
  const stream = new Readable({
    read: () => (pieces.length > 0 ? stream.push(pieces.shift()) : setImmediate(() => stream.destroy(error))),
  });
  await expect(sortFile(stream, box.path('out'))).rejects.toThrow(message);
  expect(box.list()).toEqual(['spill']);
});

test('the format is told by the name before any number of .gz', async () => {
  const box = sandbox();
  const input = box.write('in.f64.gz.gz', gzipSync(gzipSync(Float64Array.of(2, 1))));
  await sortFile(input, box.path('out'), { format: 'f64' });
  expect(box.read('out', null)).toEqual(Buffer.from(Float64Array.of(1, 2).buffer));
  await sortFile(box.write('in.csv.gz.gz', gzipSync(gzipSync('name\nb\na\n'))), box.path('out'));
  expect(box.read('out')).toBe('name\na\nb\n');
});
