// A block, in memory as on disk. Numbers are little-endian.
//
//   u32  checksum of everything after it: CRC-32, or in a run the kernel's
//   u32  stored length of the body
//   u32  raw length of the body; the body is compressed if, and only if, this is the larger
//   ...  body

import { crc32 } from 'node:zlib';
import { asBuffer, checkBytes } from '../base/bytes.js';
import { messageOf, SpillwayError } from '../base/errors.js';
import { BLOCK_HEADER } from '../kernel/protocol.js';
import type { Compressor } from './compression.js';
import type { BlockSource } from './store.js';

export function corrupt(source: { name: string }, position: number, cause: string): SpillwayError {
  const message = `The block at byte ${position} of ${source.name} is damaged: ${cause}. Check the disk, and restore a saved file from a copy.`;
  return new SpillwayError('SPILLWAY_CORRUPT', message);
}

/** Returns the block's header and its body, which may be `raw` itself. */
export function sealBlock(raw: Uint8Array, compressor?: Compressor): [header: Uint8Array, body: Uint8Array] {
  const compressed = compressor ? checkBytes('What compress returns', compressor.compress(raw)) : raw;
  const body = compressed.length < raw.length ? compressed : raw;
  const header = Buffer.allocUnsafe(BLOCK_HEADER);
  header.writeUInt32LE(body.length, 4);
  header.writeUInt32LE(raw.length, 8);
  header.writeUInt32LE(checksum(header, body), 0);
  return [header, body];
}

function checksum(header: Uint8Array, body: Uint8Array): number {
  const ofHeader = crc32(header.subarray(4, BLOCK_HEADER));
  return body.length > 0 ? crc32(body, ofHeader) : ofHeader;
}

/** Returns the block in one piece, as a copy. */
export function wholeBlock(raw: Uint8Array, compressor?: Compressor): Buffer {
  return Buffer.concat(sealBlock(raw, compressor));
}

/** Reads a block in one piece, by a size that is known from elsewhere. It has not been checked. */
export function loadBlock(source: BlockSource, position: number, size: number): Buffer {
  const block = Buffer.allocUnsafe(size);
  return block.subarray(0, source.read(block, position));
}

/** Checks a block that was read in one piece. */
export function checkBlock(block: Buffer, source: { name: string }, position: number): void {
  if (block.length < BLOCK_HEADER) throw corrupt(source, position, 'it is cut short');
  verify(block, block.subarray(BLOCK_HEADER), source, position);
}

/** Checks a block that was read in one piece, and returns its raw body. */
export function openBlock(
  block: Buffer,
  source: { name: string },
  position: number,
  compressor: Compressor | undefined,
): Buffer {
  checkBlock(block, source, position);
  return asBuffer(inflate(block.subarray(BLOCK_HEADER), block.readUInt32LE(8), source, position, compressor));
}

export function openBlockAt(
  source: BlockSource,
  position: number,
  size: number,
  compressor?: Compressor,
): Buffer {
  return openBlock(loadBlock(source, position, size), source, position, compressor);
}

/** Reads the block at `position` into `target`, which must be as large as its raw body. */
export function readBlock(
  source: BlockSource,
  position: number,
  target: Uint8Array,
  compressor?: Compressor,
): { length: number; next: number } {
  const header = Buffer.allocUnsafe(BLOCK_HEADER);
  if (source.read(header, position) < BLOCK_HEADER) throw corrupt(source, position, 'it is cut short');
  const stored = header.readUInt32LE(4);
  const length = header.readUInt32LE(8);
  checkLengths(stored, length, target.length, source, position);

  const body = target.subarray(0, source.read(target.subarray(0, stored), position + BLOCK_HEADER));
  verify(header, body, source, position);
  if (stored < length) target.set(inflate(body, length, source, position, compressor));
  return { length, next: position + BLOCK_HEADER + stored };
}

export function checkLengths(
  stored: number,
  raw: number,
  most: number,
  source: BlockSource,
  position: number,
): void {
  if (stored > raw || raw > most) throw corrupt(source, position, 'its length is impossible');
}

/** Checks a block's length and checksum. Nothing in it is trusted before: lz4 in particular crashes on a wrong size. */
function verify(header: Buffer, body: Uint8Array, source: { name: string }, position: number): void {
  if (body.length !== header.readUInt32LE(4)) throw corrupt(source, position, 'it is cut short');
  if (checksum(header, body) !== header.readUInt32LE(0))
    throw corrupt(source, position, 'its checksum does not match');
}

/** Returns the raw body of a block that has been checked. */
export function inflate(
  body: Uint8Array,
  length: number,
  source: { name: string },
  position: number,
  compressor: Compressor | undefined,
): Uint8Array {
  let raw: Uint8Array | undefined = body;
  try {
    if (body.length < length) raw = compressor?.decompress(asBuffer(body));
  } catch (error) {
    // A missing package says nothing about the block.
    if (error instanceof SpillwayError) throw error;
    throw corrupt(source, position, `it cannot be decompressed (${messageOf(error)})`);
  }
  if (raw?.length !== length)
    throw corrupt(source, position, `it decompresses to ${raw?.length ?? 0} bytes instead of ${length}`);
  return raw;
}
