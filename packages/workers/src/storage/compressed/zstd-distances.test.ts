import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { describe, expect, onTestFinished, test } from 'vitest';
import { nodeZstd } from '../bytes/compression.js';
import { unzstd } from './zstd.js';
import { unzstdSync } from './zstd-decoders.js';

const MiB = 1 << 20;
const hasZstd = !spawnSync('zstd', ['--version']).error;
const zstd = (input, ...flags) => execFileSync('zstd', ['-qc', ...flags], { input });
const noise = (length, seed = '') => createHash('shake128', { outputLength: length }).update(seed).digest();
const text = (length, seed) => Buffer.from(noise(length / 2, seed).toString('hex'));

describe.skipIf(!hasZstd)('a match', () => {
  test.each([
    ['is all there is', (words) => words.subarray(-40)],
    ['is at the start', (words) => Buffer.concat([words, text(5000, 'more')])],
    ['is in a later block', (words) => Buffer.concat([text(140_000, 'more'), words])],
    ['is among real zeros', (words) => Buffer.concat([Buffer.alloc(300), noise(5000), words])],
  ])('in a dictionary that the frame does not name gives no byte, if it %s', async (_, contentOf) => {
    const folder = mkdtempSync(join(tmpdir(), 'spillway-test-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const words = text(2000, 'words');
    writeFileSync(join(folder, 'words'), words);
    const content = contentOf(words);
    for (const check of ['--check', '--no-check']) {
      const file = zstd(content, '-9', check, '-D', join(folder, 'words'));
      const pieces = [];
      const read = async () => {
        for await (const piece of unzstd(Readable.from([file]), 'in.zst')) pieces.push(Buffer.from(piece));
      };
      await expect(read()).rejects.toThrow(/in.zst .* zstd -dc -D DICTIONARY/);
      const given = Buffer.concat(pieces);
      expect(given.equals(content.subarray(0, given.length))).toBe(true);
    }
  });

  test('among zeros of the content is no sign of a dictionary, whatever form the literals have', async () => {
    for (const length of [2, 20, 40, 200, 900, 3000, 9000, 40_000, 300_000]) {
      const numbers = Buffer.from(Uint32Array.from(noise(length)).buffer);
      const wide = Buffer.from(text(length).toString(), 'utf16le');
      const repeated = Buffer.concat([noise(length), Buffer.alloc(length), noise(length)]);
      for (const content of [numbers, wide, repeated]) {
        const pieces = await Readable.from(
          unzstd(Readable.from([zstd(content, '--no-check')]), ''),
        ).toArray();
        expect(Buffer.concat(pieces).equals(content), `${length}`).toBe(true);
      }
    }
  });

  test('from 64 MiB back in a page is right, or left to a newer Node', () => {
    const far = noise(100_000);
    const page = Buffer.concat([far, Buffer.alloc(99 * MiB, 'a'), far]);
    const stated = `--stream-size=${page.length}`;
    const distant = zstd(page, '-1', '--long=27', stated);
    expect(distant.length).toBeLessThan(far.length * 1.5);
    expect(unzstdSync(distant, page.length)?.equals(page)).toBe(nodeZstd ? true : undefined);
    expect(page.equals(unzstdSync(zstd(page, '-1', stated), page.length))).toBe(true);
  });
});
