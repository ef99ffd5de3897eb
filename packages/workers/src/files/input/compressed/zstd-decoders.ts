// The two ways to decompress the blocks of one zstd frame: Node's own, and fzstd where Node has none.

import { KiB, loadDependency, MiB } from '#core/base';
import { nodeZstd } from '../../compression.js';
import { Xxh64 } from './xxh64.js';
import { ZlibDecoder } from './zlib-decoder.js';

export const BLOCK_HEADER_SIZE = 3;
const OUTPUT_SIZE = 256 * KiB;

export interface FrameHeader {
  readonly bytes: Uint8Array;
  /** How far back a block may refer, which is the memory that a decoder needs. */
  readonly windowSize: number;
  readonly contentSize: number | undefined;
  readonly hasChecksum: boolean;
}

/** Each method throws if the frame is damaged. None keeps the bytes that it is given. */
export interface FrameDecoder {
  /** A frame with a larger window can be decompressed for this many bytes only. */
  readonly maxWindowSize: number;
  /** Takes a whole block, with its header. */
  decode(block: Uint8Array, isLast: boolean): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  verify(checksum: Buffer): Promise<void> | void;
  close(): void;
}

export function frameDecoder(header: FrameHeader): FrameDecoder {
  return nodeZstd ? nativeDecoder(header, nodeZstd) : fzstdDecoder(header);
}

function nativeDecoder({ bytes }: FrameHeader, zstd: NonNullable<typeof nodeZstd>): FrameDecoder {
  // `ZSTD_d_windowLogMax`. The pages of a window cost nothing until they are written, and `maxWindowSize` limits that.
  const options = { chunkSize: OUTPUT_SIZE, params: { 100: 31 } };
  const decoder = new ZlibDecoder(zstd.createZstdDecompress(options));
  let header: Uint8Array | undefined = bytes;
  return {
    maxWindowSize: 128 * MiB,
    decode(block) {
      const input = header ? Buffer.concat([header, block]) : block;
      header = undefined;
      return decoder.decode(input);
    },
    async verify(checksum) {
      for await (const _ of decoder.decode(checksum));
    },
    close: () => decoder.close(),
  };
}

function fzstdDecoder({ bytes, windowSize, contentSize = Infinity, hasChecksum }: FrameHeader): FrameDecoder {
  // fzstd misreads distances of more than 25 bits.
  const maxWindowSize = 32 * MiB;
  const { Decompress } = loadDependency<typeof import('fzstd')>(
    'fzstd',
    'to read zstd on this version of Node',
  );
  const outputs: Uint8Array[] = [];
  const decoder = new Decompress((output) => outputs.push(output));
  // It moves its whole window after each block, so it gets a header with the least window that will do.
  const exponent = Math.ceil(Math.log2(Math.max(1, Math.min(windowSize, contentSize, maxWindowSize) / KiB)));
  decoder.push(Uint8Array.of(...bytes.subarray(0, 4), 0, exponent << 3));
  // It passes over checksums.
  const hash = hasChecksum ? new Xxh64() : undefined;
  return {
    maxWindowSize,
    decode(block, isLast) {
      // It may keep what it is given, and lets go of that only when it has to join two pieces.
      decoder.push(new Uint8Array(block.subarray(0, BLOCK_HEADER_SIZE)));
      decoder.push(new Uint8Array(block.subarray(BLOCK_HEADER_SIZE)), isLast);
      for (const output of outputs) hash?.update(output);
      return outputs.splice(0);
    },
    verify(checksum) {
      if (hash && BigInt.asUintN(32, hash.digest()) !== BigInt(checksum.readUInt32LE()))
        throw new Error('wrong checksum');
    },
    close() {},
  };
}
