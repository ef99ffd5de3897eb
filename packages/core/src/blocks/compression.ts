import { createRequire } from 'node:module';
import { gunzipSync, gzipSync } from 'node:zlib';
import { asBuffer } from '../io/bytes.js';
import { badOption } from '../options.js';

/** A compression of your own. Neither method may keep the bytes that it is given. */
export interface Compressor {
  compress(bytes: Uint8Array): Uint8Array;
  decompress(bytes: Uint8Array): Uint8Array;
}

/** How blocks are compressed. `lz4` saves disk at little cost; `gzip` saves more and is slow. */
export type Compression = 'none' | 'lz4' | 'gzip' | Compressor;

const gzip: Compressor = {
  compress: (bytes) => gzipSync(bytes, { level: 1 }),
  decompress: (bytes) => gunzipSync(bytes),
};

/** Its native memory is freed only when the event loop turns, so a long loop of `compress` has to pause. */
function loadLz4(): Compressor {
  const { compressSync, uncompressSync } = createRequire(import.meta.url)(
    'lz4-napi',
  ) as typeof import('lz4-napi');
  return {
    compress: (bytes) => compressSync(asBuffer(bytes)),
    decompress: (bytes) => uncompressSync(asBuffer(bytes)),
  };
}

export function checkCompression(compression: Compression): Compression {
  const isOwn =
    typeof compression === 'object' &&
    typeof compression?.compress === 'function' &&
    typeof compression.decompress === 'function';
  if (isOwn || compression === 'none' || compression === 'lz4' || compression === 'gzip') return compression;
  throw badOption('compression', "'none', 'lz4', 'gzip' or { compress, decompress }", compression);
}

export function compressorFor(compression: Compression): Compressor | undefined {
  if (checkCompression(compression) === 'none') return undefined;
  if (compression === 'lz4') return loadLz4();
  return typeof compression === 'string' ? gzip : compression;
}
