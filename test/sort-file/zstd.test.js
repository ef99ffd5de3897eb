import { execFileSync, spawnSync } from 'node:child_process';
import { Readable } from 'node:stream';
import zlib from 'node:zlib';
import { sortFile } from 'spillway';
import { describe, expect, test } from 'vitest';
import { coded } from '../support/errors.js';
import { sandbox } from '../support/sandbox.js';

const hasZstd = !spawnSync('zstd', ['--version']).error;
const canWrite = 'zstdCompress' in zlib;
const zstd = (input, ...flags) => execFileSync('zstd', ['-qc', ...flags], { input, maxBuffer: 1 << 26 });
const SKIPPABLE = Buffer.from('502a4d180400000001020304', 'hex');
const lines = Array.from({ length: 200_000 }, (_, index) => `${(index * 7919) % 200_003} of many\n`);

describe.skipIf(!hasZstd)('with the zstd program', () => {
  test.each(['in.zst', 'in', 'in.gz'])('zstd is recognised in a file named %s', async (name) => {
    const box = sandbox();
    await sortFile(box.write(name, Buffer.concat([SKIPPABLE, zstd('c\na'), zstd('\nb\n')])), box.path('out'));
    expect(box.read('out')).toBe('a\nb\nc\n');
  });

  test('a stream of zstd is sorted', async () => {
    const box = sandbox();
    await sortFile(Readable.from([zstd(lines.join(''))]), box.path('out'));
    expect(box.read('out') === lines.toSorted().join('')).toBe(true);
  });

  test('the format is told by the name before .zst', async () => {
    const box = sandbox();
    await sortFile(box.write('in.csv.zst.gz', zlib.gzipSync(zstd('name\nb\na\n'))), box.path('out'));
    expect(box.read('out')).toBe('name\na\nb\n');
    await sortFile(box.write('in.f64.zst', zstd(Float64Array.of(2, 1))), box.path('out'), { format: 'f64' });
    expect(box.read('out', null)).toEqual(Buffer.from(Float64Array.of(1, 2).buffer));
  });

  test.each([
    ['no bytes', (frame) => frame.subarray(0, 0)],
    ['half a magic number', (frame) => frame.subarray(0, 2)],
    ['a damaged magic number', (frame) => frame.fill(0x29, 0, 1)],
    ['no checksum at its end', (frame) => frame.subarray(0, -4)],
    ['a changed letter', (frame) => frame.fill('x', frame.length - 6, frame.length - 5)],
    ['only zeros', () => Buffer.alloc(100)],
  ])('a .zst file with %s gives an error and no output', async (_, damage) => {
    const box = sandbox();
    await expect(sortFile(box.write('in.zst', damage(zstd('b\na\n'))), box.path('out'))).rejects.toEqual(
      coded('INPUT', /in\.zst is not a whole zstd file/),
    );
    expect(box.list()).toEqual(['in.zst', 'spill']);
  });

  test.runIf(canWrite).each([0, lines.length])('a .zst output of %i lines has checksums', async (count) => {
    const box = sandbox();
    const some = lines.slice(0, count);
    await sortFile(box.write('in', some.join('')), box.path('out.zst'));
    const written = box.read('out.zst', null);
    expect(String(zstd(written, '-d')) === some.toSorted().join('')).toBe(true);
    expect(String(execFileSync('zstd', ['-l', box.path('out.zst')]))).toContain('XXH64');
  });
});

test.skipIf(canWrite)('a .zst output is refused with the remedy where Node has no zstd', async () => {
  const box = sandbox();
  await expect(sortFile(box.write('in', 'a\n'), box.write('out.zst', 'old'))).rejects.toEqual(
    coded('OPTION', /out\.zst: Node .* cannot compress with zstd\. Use Node 22\.15/),
  );
  expect(box.read('out.zst')).toBe('old');
});
