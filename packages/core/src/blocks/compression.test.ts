import { expect, test } from 'vitest';
import { compressorFor, freeResult } from '#core';

test.each(['lz4', 'gzip'])('what %s returns is freed at once, and nothing else with it', (name) => {
  const compressor = compressorFor(name);
  const neighbour = Buffer.from('from the pool');
  freeResult(compressor, compressor.compress(neighbour));
  expect(neighbour.toString()).toBe('from the pool');

  const raw = compressor.decompress(compressor.compress(Buffer.alloc(200_000, 'text')));
  expect(raw.length).toBe(200_000);
  freeResult(compressor, raw);
  expect(raw.length).toBe(0);
});

test("what a compressor of the user's own returns is left alone", () => {
  const reused = Buffer.alloc(200_000);
  freeResult({ compress: () => reused, decompress: () => reused }, reused);
  expect(reused.length).toBe(200_000);
});
