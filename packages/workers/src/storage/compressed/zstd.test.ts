import { deepStrictEqual } from 'node:assert';
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { nodeZstd } from '../bytes/compression.js';
import { unzstd } from './zstd.js';

const MiB = 1 << 20;
const hasZstd = !spawnSync('zstd', ['--version']).error;
const zstd = (input, ...flags) => execFileSync('zstd', ['-qc', ...flags], { input, maxBuffer: 64 * MiB });
const noise = (length) => createHash('shake128', { outputLength: length }).digest();
const text = (length) =>
  Buffer.from(noise(length).toString('hex').replace(/[a-c]/g, 'line\n')).subarray(0, length);

function skippable(length) {
  const frame = Buffer.alloc(8 + length, 0x28);
  frame.writeUInt32LE(0x184d2a50 + (length % 16));
  frame.writeUInt32LE(length, 4);
  return frame;
}

/** Reads `bytes` in pieces of `size`, which share a buffer as those of a stream source do. */
async function read(bytes, size = 1 << 18) {
  async function* cut() {
    const buffer = Buffer.alloc(size);
    for (let at = 0; at < bytes.length; at += size) yield buffer.subarray(0, bytes.copy(buffer, 0, at));
  }
  const pieces = [];
  for await (const piece of unzstd(cut(), 'in.zst')) pieces.push(piece);
  return Buffer.concat(pieces);
}

const failure = (code, message) =>
  expect.objectContaining({ code: `SPILLWAY_${code}`, message: expect.stringMatching(message) });
const notWhole = (reason) =>
  failure('INPUT', `^in.zst is not a whole zstd file: .*${reason}.*fetch it again`);

describe.skipIf(!hasZstd)('what the zstd program wrote', () => {
  test('is read whole, whatever the frames are and wherever a read ends', async () => {
    const contents = [0, 1, 4, 13, 31, 32, 45, 300, 16_384, 70_001, 400_000].map(text);
    contents.push(noise(140_000), Buffer.alloc(300_000, 'a'));
    const frames = contents.flatMap((content) =>
      [['-1'], ['--no-check', '--zstd=wlog=10'], ['-9', `--stream-size=${content.length}`]].map((flags) => [
        zstd(content, ...flags),
        content,
      ]),
    );
    frames.push(...[0, 5, 131_072, 200_003].map((length) => [skippable(length), Buffer.alloc(0)]));
    const agrees = async (chosen, size) =>
      deepStrictEqual(
        await read(Buffer.concat(chosen.map(([frame]) => frame)), size),
        Buffer.concat(chosen.map(([, content]) => content)),
      );
    await agrees(frames, 1 << 18);
    const anyFrames = fc.array(fc.constantFrom(...frames), { minLength: 1, maxLength: 4 });
    await fc.assert(fc.asyncProperty(anyFrames, fc.constantFrom(61, 511, 5000), agrees), { numRuns: 10 });
  });

  test('is an error that gives the size, if it is cut anywhere', async () => {
    const first = zstd('a\n');
    for (const last of [zstd(text(90)), zstd('b\n', '--no-check'), skippable(3)]) {
      for (let length = 1; length < last.length; length++) {
        const file = Buffer.concat([first, last.subarray(0, length)]);
        await expect(read(file, 3)).rejects.toEqual(notWhole(`ends at byte ${file.length},`));
      }
    }
  });

  test('never gives other bytes after a bit has flipped', async () => {
    const content = text(400);
    const frame = zstd(content, '--stream-size=400');
    let errors = 0;
    for (let at = 0; at < frame.length; at++) {
      const file = Buffer.from(frame);
      file[at] ^= 1 << (at % 8);
      const result = await read(file).catch((error) => error);
      if (result instanceof Error) errors++;
      expect(result).toEqual(result instanceof Error ? failure('INPUT', '^in.zst ') : content);
    }
    expect(errors).toBeGreaterThan(frame.length * 0.9);
  });

  test.each([
    ['text', Buffer.from('more\n')],
    ['zeros', Buffer.alloc(512)],
  ])('is an error with the offset, if %s follows', async (_, rest) => {
    const frame = zstd('a\n');
    await expect(read(Buffer.concat([frame, rest]))).rejects.toEqual(
      notWhole(`other than a zstd frame starts at byte ${frame.length}\\.`),
    );
  });

  test('is read with any window, as long as its content is short', async () => {
    const content = text(200_000);
    deepStrictEqual(await read(zstd(content, '--long=30')), content);
  });
});

test('a frame that needs a dictionary, or too large a window, is refused with the remedy', async () => {
  await expect(read(Buffer.from('28b52ffd21070109000061', 'hex'))).rejects.toEqual(
    failure('INPUT', 'zstd -dc -D'),
  );
  await expect(read(Buffer.from('28b52ffda000000040', 'hex'))).rejects.toEqual(
    failure('LIMIT', `window of 1024 MiB, .* is ${nodeZstd ? 128 : 32} MiB.*--long`),
  );
});
