import { deepStrictEqual } from 'node:assert';
import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gunzip } from './gzip.js';

/** Cuts `bytes` into pieces of the given sizes in turn. They share a buffer, as those of a stream source do. */
async function* cut(bytes, sizes) {
  const buffer = Buffer.alloc(Math.max(...sizes));
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const length = bytes.copy(buffer, 0, at, at + sizes[turn % sizes.length]);
    yield buffer.subarray(0, length);
    at += length;
  }
}

async function read(bytes, sizes = [1 << 18]) {
  const pieces = [];
  for await (const piece of gunzip(cut(bytes, sizes), 'in.gz')) pieces.push(piece);
  return Buffer.concat(pieces);
}

const noise = (length) => createHash('shake128', { outputLength: length }).digest();
const notWhole = (reason) =>
  expect.objectContaining({
    code: 'SPILLWAY_INPUT',
    message: expect.stringMatching(`^in.gz is not a whole gzip file: .*${reason}.*fetch it again`),
  });

const anyContent = fc.oneof(
  fc.uint8Array({ maxLength: 40 }),
  // Output that ends at, or next to, the end of zlib's buffer.
  fc.constantFrom(0, 1 << 14, (1 << 18) - 1, 1 << 18, 1 << 19).map((length) => Buffer.alloc(length, 'ab')),
);
const anyMembers = fc.array(fc.tuple(anyContent, fc.constantFrom(0, 0, 1, 2, 512)), {
  minLength: 1,
  maxLength: 5,
});
const anySizes = fc.array(fc.constantFrom(1, 2, 7, 20, 64, 511, 5000), { minLength: 1, maxLength: 4 });
const fileOf = (members) =>
  Buffer.concat(members.flatMap(([content, padding]) => [gzipSync(content), Buffer.alloc(padding)]));

test('all members are read, whatever pads them and wherever a read ends', async () => {
  const agrees = async (members, sizes) =>
    deepStrictEqual(await read(fileOf(members), sizes), Buffer.concat(members.map(([content]) => content)));
  await fc.assert(fc.asyncProperty(anyMembers, anySizes, agrees), { numRuns: 50 });
});

test('a last member that is cut anywhere is an error that gives the size', async () => {
  const last = gzipSync('the last line\n');
  const fails = async (members, sizes, length) => {
    const file = Buffer.concat([fileOf(members), last.subarray(0, length)]);
    await expect(read(file, sizes)).rejects.toEqual(notWhole(`ends at byte ${file.length},`));
  };
  const anyLength = fc.oneof(fc.constantFrom(1, 2), fc.integer({ min: 1, max: last.length - 1 }));
  await fc.assert(fc.asyncProperty(anyMembers, anySizes, anyLength, fails), { numRuns: 25 });
});

test('other bytes after a member are an error that says where they are', async () => {
  const fails = async (members, sizes, hasMore) => {
    const whole = fileOf(members);
    const file = Buffer.concat([whole, Buffer.from('junk'), ...(hasMore ? [whole] : [])]);
    const error = await read(file, sizes).catch((error) => error);
    expect(error).toEqual(notWhole('other than a gzip member'));
    const [from, to = from] = error.message.match(/\d+/g).map(Number);
    expect([from <= whole.length, whole.length <= to, to - from <= 5001]).toEqual([true, true, true]);
  };
  await fc.assert(fc.asyncProperty(anyMembers, anySizes, fc.boolean(), fails), { numRuns: 25 });
});

test.each([
  ['magic number', 1, 'other than a gzip member starts', 0],
  ['method', 2, 'unknown compression method"', 3],
  ['checksum', -8, 'incorrect data check"', -5],
  ['length', -4, 'incorrect length check"', -1],
])('a wrong %s in a later member is an error with its offset', async (_, index, reason, found) => {
  const [first, second] = [gzipSync('a\n'), gzipSync('b\n')];
  const within = (offset) => (offset + second.length) % second.length;
  second[within(index)] ^= 1;
  for (const padding of [0, 9]) {
    const file = Buffer.concat([first, Buffer.alloc(padding), second, first]);
    const offset = first.length + padding + within(found);
    await expect(read(file)).rejects.toEqual(notWhole(`${reason} at byte ${offset}\\.`));
  }
});

test('members and padding may be longer than many reads', async () => {
  const content = noise(1_000_000);
  const file = fileOf([
    [content, 700_000],
    [content, 700_000],
  ]);
  expect((await read(file)).equals(Buffer.concat([content, content]))).toBe(true);
});
