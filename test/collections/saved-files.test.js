import { deepStrictEqual, throws } from 'node:assert';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { crc32 } from 'node:zlib';
import { SwapMap, SwapVec } from 'spillway/core';
import { describe, expect, test } from 'vitest';
import { memorySandbox, openFilesIn } from '../support/sandbox.js';
import { SAMPLES, VALUES } from './saved-samples.js';

const golden = (name) => fileURLToPath(new URL(`golden/${name}.spill`, import.meta.url));

describe.each(Object.entries(SAMPLES))('a saved %s', (name, { save, read }) => {
  test('of format 1 opens whole, and so does one that is saved now', () => {
    const path = memorySandbox().path('saved');
    save(path);
    deepStrictEqual([read(golden(name)), read(path)], [VALUES, VALUES]);
  });

  test('with a flipped bit in any byte, or cut anywhere, is refused by name', () => {
    const box = memorySandbox();
    const bytes = readFileSync(golden(name));
    const corrupt = { code: 'SPILLWAY_CORRUPT', message: /damaged\.spill/ };
    for (const [at, byte] of bytes.entries()) {
      for (const content of [
        bytes.with(at, byte ^ (1 << (at % 8))),
        bytes.subarray(0, at),
        Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + 1)]),
      ]) {
        throws(() => read(box.write('damaged.spill', content)), corrupt, `byte ${at}`);
      }
    }
    expect(openFilesIn(box.dir)).toBe(0);
  });
});

test('a foreign file, another kind and a newer format are each named for what they are', () => {
  const box = memorySandbox();
  const newer = readFileSync(golden('vec'));
  newer.writeUInt16LE(2, 8);
  newer.writeUInt32LE(crc32(newer.subarray(0, 28)), 28);
  expect(() => SwapVec.open(box.write('rows.csv', 'a,b\n'))).toThrow(/rows\.csv was not saved by Spillway/);
  expect(() => SwapMap.open(golden('vec'))).toThrow(/holds a saved SwapVec, not a saved SwapMap/);
  expect(() => SwapVec.open(box.write('newer', newer))).toThrow(/newer is from a newer version/);
});

test('a file that is written by hand, as the manual describes it, opens with a length past 2^32', () => {
  const u32 = (...numbers) => Buffer.from(Uint32Array.from(numbers).buffer);
  const block = (body) => {
    const rest = Buffer.concat([u32(body.length, body.length), body]);
    return Buffer.concat([u32(crc32(rest)), rest]);
  };
  // Only the last block is read, so the two before it may claim any number of values.
  const blocks = [
    block(Buffer.of(0)),
    block(Buffer.of(0)),
    block(Buffer.concat([Buffer.of(7, 0xa1, 0x78), u32(0)])),
  ];
  const entries = u32(3e9, 3e9, 13, 3e9, 3e9, 13, 2, 3, blocks[2].length);
  const index = Buffer.concat([
    block(Buffer.from('{"compression":"none","codec":"default","shapes":[]}')),
    block(entries),
  ]);
  const start = 32 + Buffer.concat(blocks).length;
  const header = Buffer.concat([
    Buffer.from('SPILLWAY'),
    Buffer.of(1, 0, 1, 0),
    u32(start, 0, start + index.length, 0),
  ]);
  const vec = SwapVec.open(
    memorySandbox().write('long', Buffer.concat([header, u32(crc32(header)), ...blocks, index])),
  );
  expect([vec.push('y'), vec.slice(6e9)]).toEqual([6e9 + 3, [7, 'x', 'y']]);
  vec.close();
});
