import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SAMPLES } from '../collections/saved-samples.js';
import { runs } from '../support/effort.js';
import { memorySandbox, openFilesIn } from '../support/sandbox.js';

const NUMBER_AS_REFERENCE = [
  [8497, 73],
  [712, 0],
];

/** Changes bytes, and then makes every checksum right again, as a program with a bug would have written them. */
function forged(original, changes) {
  const bytes = Buffer.from(original);
  for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
  bytes.writeUInt32LE(crc32(bytes.subarray(0, 28)), 28);
  for (let at = 32, end; at < original.length; at = end) {
    end = at + 12 + original.readUInt32LE(at + 4);
    bytes.writeUInt32LE(crc32(bytes.subarray(at + 4, end)), at);
  }
  return bytes;
}

test.each(Object.keys(SAMPLES))(
  'nonsense with good checksums in a saved %s gives values or a coded error',
  (name) => {
    const box = memorySandbox();
    const original = readFileSync(new URL(`../collections/golden/${name}.spill`, import.meta.url));
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 0x7f, 0xc6, 0xdb, 0xdd, 0xdf, 0xff));
    const isOrderly = (changes) => {
      try {
        SAMPLES[name].read(box.write('forged', forged(original, changes)));
      } catch (error) {
        // The reader of a sample expects its own structure, and may itself trip over another.
        if (!/saved-samples/.test(error.stack.split('\n')[1]))
          expect(error.code ?? error).toMatch(/^SPILLWAY_(CORRUPT|INPUT|OPTION)$/);
      }
      expect(openFilesIn(box.dir)).toBe(0);
    };
    fc.assert(
      fc.property(
        fc.array(fc.tuple(fc.noBias(fc.nat(9999)), byte), { minLength: 1, maxLength: 3 }),
        isOrderly,
      ),
      runs(100, name === 'swapper' ? [[NUMBER_AS_REFERENCE]] : []),
    );
  },
);
