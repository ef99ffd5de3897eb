// The compressions that a whole file may have. A gzip file may be a row of members and a zstd file a row of frames,
// so pieces that were compressed apart, on any thread, make one file when they are put together.

import { promisify } from 'node:util';
import zlib, { type ZlibOptions } from 'node:zlib';
import { KiB, MiB, SpillwayError } from '#core/base';

export type FileCompression = 'gzip' | 'zstd';

const EXTENSION = /\.(gz|zstd?)$/i;
/** `ZSTD_c_checksumFlag`. Node leaves the checksum out by default, and damage would then go unseen. */
const WITH_CHECKSUM = { 201: 1 };

/** What `node:zlib` has from Node 22.15 on. */
interface NodeZstd {
  zstdCompress: typeof zlib.gzip;
  zstdCompressSync: typeof zlib.gzipSync;
  zstdDecompressSync: typeof zlib.gunzipSync;
  createZstdDecompress: typeof zlib.createGunzip;
}

export const nodeZstd = 'zstdCompress' in zlib ? (zlib as unknown as NodeZstd) : undefined;

/** The compression that the extension names, if any. */
export function compressionOf(path: string): FileCompression | undefined {
  const extension = EXTENSION.exec(path)?.[1]?.toLowerCase();
  if (extension === undefined) return undefined;
  return extension === 'gz' ? 'gzip' : 'zstd';
}

/** The name of what a compressed file holds: `a.csv` for `a.csv.gz`. */
export function innerName(path: string): string {
  return path.replace(EXTENSION, '');
}

/** The name without any extensions of compression: `a.csv` for `a.csv.gz.gz`. */
export function innermostName(path: string): string {
  return compressionOf(path) ? innermostName(innerName(path)) : path;
}

/** Throws if this Node cannot write the compression. `name` is the output's, for the message. */
export function checkCanCompress(compression: FileCompression, name = 'the output'): void {
  if (compression === 'gzip' || nodeZstd) return;
  const message = `Cannot write ${name}: Node ${process.versions.node} cannot compress with zstd. Use Node 22.15 or later, end the name in .gz, or write plain output and run zstd on it.`;
  throw new SpillwayError('SPILLWAY_OPTION', message);
}

/** Makes one whole gzip member or zstd frame. */
export function compressPiece(bytes: Uint8Array, compression: FileCompression): Uint8Array {
  checkCanCompress(compression);
  const compress = compression === 'zstd' && nodeZstd ? nodeZstd.zstdCompressSync : zlib.gzipSync;
  return compress(bytes, optionsFor(bytes));
}

/** `compressPiece` on a thread of libuv. The bytes have to stay as they are until the promise has settled. */
export function compressPieceAsync(bytes: Uint8Array, compression: FileCompression): Promise<Uint8Array> {
  checkCanCompress(compression);
  const compress = compression === 'zstd' && nodeZstd ? nodeZstd.zstdCompress : zlib.gzip;
  return promisify(compress)(bytes, optionsFor(bytes));
}

/** One chunk holds the whole result of most pieces. gzip passes over `params`. */
function optionsFor({ length }: Uint8Array): ZlibOptions & { params: object } {
  return { chunkSize: Math.min(length + KiB, MiB), params: WITH_CHECKSUM };
}
