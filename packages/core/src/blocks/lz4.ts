// A body compressed with lz4 is its raw length as a u32, and then one block of the LZ4 format.

import { asBuffer } from '../base/bytes.js';
import { loadDependency } from '../base/dependencies.js';
import { Kernel } from '../kernel/kernel.js';

const PREFIX = 4;
/** No byte of LZ4 stands for more than this many. */
const HIGHEST_RATIO = 255;

let native: typeof import('lz4-napi') | undefined;

function decompressor(): typeof import('lz4-napi') {
  native ??= loadDependency<typeof import('lz4-napi')>('lz4-napi', "for the compression 'lz4'");
  return native;
}

export const lz4 = {
  compress(bytes: Uint8Array): Uint8Array {
    // Nothing is written that could not be read back.
    decompressor();
    using kernel = Kernel.borrow();
    const start = kernel.place(bytes);
    const out = kernel.allocate(PREFIX + bytes.length + Math.ceil(bytes.length / 255) + 16);
    const end = kernel.call.compressLz4(start, start + bytes.length, out + PREFIX);
    kernel.bytes.writeUInt32LE(bytes.length, out);
    return Buffer.copyBytesFrom(kernel.bytes, out, end - out);
  },

  decompress(bytes: Uint8Array): Uint8Array {
    // lz4-napi allocates whatever the prefix says.
    if (asBuffer(bytes).readUInt32LE(0) > bytes.length * HIGHEST_RATIO)
      throw new Error('its size is impossible');
    return decompressor().uncompressSync(asBuffer(bytes));
  },
};
