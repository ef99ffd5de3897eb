// A body compressed with lz4 is its raw length as a u32, and then one block of the LZ4 format.

import { createRequire } from 'node:module';
import { asBuffer } from '../io/bytes.js';
import { Kernel } from '../kernel/kernel.js';

const PREFIX = 4;
/** No byte of LZ4 stands for more than this many. */
const HIGHEST_RATIO = 255;

let native: typeof import('lz4-napi') | undefined;

export const lz4 = {
  compress(bytes: Uint8Array): Uint8Array {
    using kernel = Kernel.borrow();
    const start = kernel.place(bytes);
    const out = kernel.allocate(PREFIX + bytes.length + Math.ceil(bytes.length / 255) + 16);
    const end = kernel.call.compressLz4(start, start + bytes.length, out + PREFIX);
    kernel.bytes.writeUInt32LE(bytes.length, out);
    return Buffer.copyBytesFrom(kernel.bytes, out, end - out);
  },

  decompress(bytes: Uint8Array): Uint8Array {
    native ??= createRequire(import.meta.url)('lz4-napi') as typeof import('lz4-napi');
    // lz4-napi allocates whatever the prefix says.
    if (asBuffer(bytes).readUInt32LE(0) > bytes.length * HIGHEST_RATIO)
      throw new Error('its size is impossible');
    return native.uncompressSync(asBuffer(bytes));
  },
};
