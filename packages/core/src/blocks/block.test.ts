import { tmpdir } from 'node:os';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compressorFor, readBlock, Store, sealBlock } from '#core';

const sourceOf = (bytes) => ({
  name: 'a test',
  read: (target, position) => bytes.copy(target, 0, Math.min(position, bytes.length)),
});
const raw = Buffer.from('the same words again and again, '.repeat(8));

test.each(['none', 'lz4', 'gzip'])(
  'with %s, a block reads back, and any flipped bit or cut is reported',
  (compression) => {
    const compressor = compressorFor(compression);
    const block = Buffer.concat(sealBlock(raw, compressor));
    const target = Buffer.alloc(raw.length * 2);
    expect(readBlock(sourceOf(block), 0, target, compressor)).toEqual({
      length: raw.length,
      next: block.length,
    });
    expect(target.subarray(0, raw.length)).toEqual(raw);

    const corrupt = expect.objectContaining({ code: 'SPILLWAY_CORRUPT' });
    for (let bit = 0; bit < block.length * 8; bit++) {
      const damaged = Buffer.from(block);
      damaged[bit >> 3] ^= 1 << (bit & 7);
      expect(() => readBlock(sourceOf(damaged), 0, target, compressor)).toThrow(corrupt);
    }
    for (let length = 0; length < block.length; length++) {
      expect(() => readBlock(sourceOf(block.subarray(0, length)), 0, target, compressor)).toThrow(corrupt);
    }
  },
);

test('a store reads the same on either side of its head, and spills only what is past it', () => {
  const agrees = (pieces, headSize, position) => {
    const store = Store.create(new Uint8Array(new SharedArrayBuffer(headSize)), tmpdir());
    for (const piece of pieces) store.write(piece, store.length);
    const all = Buffer.concat(pieces);
    const target = Buffer.alloc(Math.max(0, all.length - position));
    expect(store.read(target, position)).toBe(target.length);
    expect([target, store.spilledBytes]).toEqual([
      all.subarray(position),
      Math.max(0, all.length - headSize),
    ]);
    store.close();
  };
  fc.assert(fc.property(fc.array(fc.uint8Array()), fc.nat(60), fc.nat(60), agrees));
});
