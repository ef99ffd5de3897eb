// The two ways to decompress the blocks of one zstd frame: Node's own, and fzstd where Node has none.

import { asBuffer, KiB, loadDependency, MiB } from '#core/base';
import { nodeZstd } from '../bytes/compression.js';
import { Xxh64 } from './xxh64.js';
import { ZlibDecoder } from './zlib-decoder.js';
import { BLOCK_HEADER_SIZE, type FrameHeader, framesOf, withLiteralsOf } from './zstd-format.js';

const OUTPUT_SIZE = 256 * KiB;
/** fzstd misreads a distance of more than 25 bits after its leading one. The format adds 3 to each distance. */
const FZSTD_LONGEST_DISTANCE = 64 * MiB - 4;
const FZSTD_LARGEST_WINDOW = 32 * MiB;
/** `ZSTD_d_windowLogMax`. */
const ANY_WINDOW = { 100: 31 };

let loaded: typeof import('fzstd') | undefined;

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
  // The pages of a window cost nothing until they are written, and `maxWindowSize` limits that.
  const options = { chunkSize: OUTPUT_SIZE, params: ANY_WINDOW };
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

function fzstdDecoder(header: FrameHeader): FrameDecoder {
  const decode = fzstdBlocks(header);
  const checkMatches = matchChecker(header);
  // It passes over checksums.
  const hash = header.hasChecksum ? new Xxh64() : undefined;
  return {
    maxWindowSize: FZSTD_LARGEST_WINDOW,
    decode(block, isLast) {
      const outputs = decode(block, isLast);
      checkMatches(block, outputs);
      for (const output of outputs) hash?.update(output);
      return outputs;
    },
    verify(checksum) {
      if (hash && BigInt.asUintN(32, hash.digest()) !== BigInt(checksum.readUInt32LE()))
        throw new Error('wrong checksum');
    },
    close() {},
  };
}

function fzstdBlocks({
  bytes,
  windowSize,
  contentSize = Infinity,
}: FrameHeader): (block: Uint8Array, isLast: boolean) => Uint8Array[] {
  const outputs: Uint8Array[] = [];
  const decoder = new (fzstd().Decompress)((output) => outputs.push(output));
  // It moves its whole window after each block, so it gets a header with the least window that will do.
  const exponent = Math.ceil(
    Math.log2(Math.max(1, Math.min(windowSize, contentSize, FZSTD_LARGEST_WINDOW) / KiB)),
  );
  decoder.push(Uint8Array.of(...bytes.subarray(0, 4), 0, exponent << 3));
  return (block, isLast) => {
    // It may keep what it is given, and lets go of that only when it has to join two pieces.
    decoder.push(new Uint8Array(block.subarray(0, BLOCK_HEADER_SIZE)));
    decoder.push(new Uint8Array(block.subarray(BLOCK_HEADER_SIZE)), isLast);
    return outputs.splice(0);
  };
}

/**
 * A frame need not name its dictionary, and fzstd gives zeros for a match that reaches into one. So once a zero turns up,
 * the blocks are decoded again with no zero among their literals, where only such a match can give one. A dictionary
 * is out of reach when the window is full.
 */
function matchChecker(header: FrameHeader): (block: Uint8Array, outputs: readonly Uint8Array[]) => void {
  const hasZero = (bytes: Uint8Array): boolean => asBuffer(bytes).includes(0);
  const unchecked: Buffer[] = [];
  let decode: ReturnType<typeof fzstdBlocks> | undefined;
  let size = 0;
  return (block, outputs) => {
    if (size > header.windowSize) {
      unchecked.length = 0;
      decode = undefined;
      return;
    }
    for (const output of outputs) size += output.length;
    unchecked.push(withLiteralsOf(0xff, asBuffer(block)));
    if (!outputs.some(hasZero)) return;
    if (!decode) {
      decode = fzstdBlocks(header);
      // fzstd waits for 18 bytes before it starts. Four empty blocks make sure of those.
      decode(new Uint8Array(4 * BLOCK_HEADER_SIZE), false);
    }
    for (const each of unchecked.splice(0))
      if (decode(each, false).some(hasZero)) throw new Error('it refers to bytes before its start');
  };
}

/** Decompresses frames that are in memory and hold `size` bytes. Gives undefined if that takes a newer Node. */
export function unzstdSync(bytes: Uint8Array, size: number): Uint8Array | undefined {
  const frames = size > FZSTD_LONGEST_DISTANCE ? [...framesOf(bytes)] : [];
  if (frames.every(({ header }) => header.windowSize <= FZSTD_LONGEST_DISTANCE))
    return fzstd().decompress(bytes);
  const decompress = nodeZstd?.zstdDecompressSync;
  const options = { maxOutputLength: size, params: ANY_WINDOW };
  return decompress && Buffer.concat(frames.map(({ frame }) => decompress(frame, options)));
}

function fzstd(): typeof import('fzstd') {
  loaded ??= loadDependency<typeof import('fzstd')>('fzstd', 'to read zstd');
  return loaded;
}
