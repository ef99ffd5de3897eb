import fc from 'fast-check';
import { uncompressSync } from 'lz4-napi';
import { expect, test } from 'vitest';
import { compressorFor } from '#core';

const lz4 = compressorFor('lz4');

test('lz4-napi reads back whatever the kernel compresses', () => {
  const repeated = fc
    .tuple(fc.uint8Array({ maxLength: 300, size: 'max' }), fc.constantFrom(1, 1, 2, 17, 300))
    .map(([bytes, times]) => Buffer.concat(Array(times).fill(bytes)));
  const agrees = (pieces) => {
    const raw = Buffer.concat([...pieces, ...pieces]);
    return uncompressSync(lz4.compress(raw)).equals(raw);
  };
  fc.assert(fc.property(fc.array(repeated, { minLength: 1 }), agrees), { numRuns: 500 });
});

test('a size that no input could have is refused before lz4-napi allocates it', () => {
  expect(() => lz4.decompress(Buffer.from([255, 255, 255, 255, 0]))).toThrow(/impossible/);
});
