// A zstd file is a row of frames (RFC 8878). All numbers are little-endian.
//
//   frame            magic 4 | descriptor 1 | window 0-1 | dictionary 0-4 | content size 0-8 | blocks | checksum 0-4
//   block            header 3 (bit 0: is last, bits 1-2: type, bits 3-23: size) | content
//   skippable frame  magic 4 | size 4 | anything

import { asBuffer, KiB } from '#core/base';

export const FRAME_MAGIC = 0xfd2fb528;
/** The magic number and the descriptor. */
export const FRAME_START_SIZE = 5;
export const BLOCK_HEADER_SIZE = 3;
export const MAX_BLOCK_SIZE = 128 * KiB;
/** The type of a block whose content is one byte, to be repeated. */
const RLE_BLOCK = 1;
const COMPRESSED_BLOCK = 2;
const HAS_CHECKSUM = 0x04;
const IS_SINGLE_SEGMENT = 0x20;

export interface FrameHeader {
  readonly bytes: Uint8Array;
  /** How far back a block may refer, which is the memory that a decoder needs. */
  readonly windowSize: number;
  readonly contentSize: number | undefined;
  readonly hasChecksum: boolean;
  readonly namesDictionary: boolean;
}

function fieldWidths(descriptor: number): [window: number, dictionary: number, size: number] {
  const window = descriptor & IS_SINGLE_SEGMENT ? 0 : 1;
  return [window, (1 << (descriptor & 3)) >> 1, descriptor >> 6 ? 1 << (descriptor >> 6) : 1 - window];
}

export function frameHeaderSize(descriptor: number): number {
  return fieldWidths(descriptor).reduce((sum, width) => sum + width, FRAME_START_SIZE);
}

export function parseFrameHeader(frame: Buffer): FrameHeader {
  const descriptor = frame.readUInt8(FRAME_START_SIZE - 1);
  const widths = fieldWidths(descriptor);
  let end = FRAME_START_SIZE;
  const [window = 0, dictionary, size = 0] = widths.map((width) => {
    end += width;
    return frame.subarray(end - width, end).reduceRight((number, byte) => number * 256 + byte, 0);
  });
  const contentSize = size + (widths[2] === 2 ? 256 : 0);
  return {
    bytes: Buffer.copyBytesFrom(frame, 0, end),
    windowSize: widths[0] ? KiB * 2 ** (window >> 3) * (1 + (window & 7) / 8) : contentSize,
    contentSize: widths[2] ? contentSize : undefined,
    hasChecksum: (descriptor & HAS_CHECKSUM) !== 0,
    namesDictionary: dictionary !== 0,
  };
}

/** How many bytes follow a block's header. */
export function blockContentSize(header: number): number {
  return ((header >> 1) & 3) === RLE_BLOCK ? 1 : header >> 3;
}

/** The frames that `bytes` hold, without the skippable ones. */
export function* framesOf(bytes: Uint8Array): Generator<{ header: FrameHeader; frame: Buffer }> {
  for (let rest = asBuffer(bytes), end = 0; rest.length > 0; rest = rest.subarray(end)) {
    if (rest.readUInt32LE() !== FRAME_MAGIC) {
      end = 8 + rest.readUInt32LE(4);
      continue;
    }
    const header = parseFrameHeader(rest);
    end = header.bytes.length;
    for (let block = 0; (block & 1) === 0; end += BLOCK_HEADER_SIZE + blockContentSize(block))
      block = rest.readUIntLE(end, BLOCK_HEADER_SIZE);
    if (header.hasChecksum) end += 4;
    yield { header, frame: rest.subarray(0, end) };
  }
}

/**
 * A block with the same matches, in which every byte that is not copied by a match is `filler`. A compressed block holds
 * those bytes first, as its literals:
 *
 *   header 1-5 (bits 0-1: type, bits 2-3: form of the sizes, then the sizes) | literals | matches
 */
export function withLiteralsOf(filler: number, block: Buffer): Buffer {
  const header = block.readUIntLE(0, BLOCK_HEADER_SIZE);
  const blockOf = (type: number, size: number, ...content: Uint8Array[]): Buffer =>
    Buffer.concat([uint24((size << 3) | (type << 1)), ...content]);
  if (((header >> 1) & 3) !== COMPRESSED_BLOCK) return blockOf(RLE_BLOCK, header >> 3, Uint8Array.of(filler));

  const content = block.subarray(BLOCK_HEADER_SIZE);
  const [type, form] = [content.readUInt8() & 3, (content.readUInt8() >> 2) & 3];
  const isHuffman = type >= 2;
  const width = (isHuffman ? [3, 3, 4, 5] : [1, 2, 1, 3])[form] as number;
  const sizes = Math.floor(content.readUIntLE(0, width) / (width === 1 ? 8 : 16));
  const half = 2 ** (width * 4 - 2);
  const count = isHuffman ? sizes % half : sizes;
  const stored = isHuffman ? Math.floor(sizes / half) : type === RLE_BLOCK ? 1 : count;
  const matches = content.subarray(width + stored);
  const literals = Uint8Array.of(...uint24((count << 4) | 0b1100 | RLE_BLOCK), filler);
  return blockOf(COMPRESSED_BLOCK, literals.length + matches.length, literals, matches);
}

function uint24(value: number): Uint8Array {
  return Uint8Array.of(value, value >> 8, value >> 16);
}
