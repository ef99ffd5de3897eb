// Turns output blocks into a run, as src/runs/run.ts describes it. Each block is sealed where it was filled, and the
// next starts right behind it, so a batch of them goes to the host in one piece and without a copy.

import { BLOCK_HEADER, FENCE_PAYLOAD, LONGEST_FENCE, RECORD_HEADER } from '../../src/kernel/protocol';
import { commonPrefix, storeBigEndian } from '../base/bytes';
import { checksum } from './checksum';
import { KEY } from './number-key';
import { blockLength, lastOutput, moveOutput, outputPayloadBytes } from './output';
import { keyLength, keyOf } from './record';

/**
 * A fence is an index entry that marks where a block starts. One is written only after this many times its key's length
 * in bytes of records, so long keys are not stored twice.
 */
const FENCE_SPACING: u64 = 16;

let batch: usize = 0;
/** The header of the block that is being filled, and its position in the run. */
let block: usize = 0;
let position: u64 = 0;
let payloadBefore: f64 = 0;
let fences: usize = 0;
let fencesEnd: usize = 0;
let sinceFence: u64 = 0;
/** The start of the last key before the block. */
let lastKey: usize = 0;
let lastKeyLength: usize = 0;

export function openRun(batchRegion: usize, fenceRegion: usize, keyRegion: usize): void {
  position = 0;
  payloadBefore = 0;
  sinceFence = 0;
  batch = batchRegion;
  fences = fencesEnd = fenceRegion;
  lastKey = keyRegion;
  takeBatch();
}

/** Where the body of the next block goes. */
export function blockBody(): usize {
  return block + BLOCK_HEADER;
}

/** Puts a fence before the block that has been filled, if one is due. Returns the length of the fences so far. */
export function fenceRecords(): usize {
  const first = blockBody();
  const shared = commonPrefix(lastKey, keyOf(first), 0, min(lastKeyLength, keyLength(first)));
  const length = min(shared + 1, keyLength(first));
  if (shared < <usize>LONGEST_FENCE && isFenceDue(length)) {
    memory.copy(keyOf(fencesEnd), keyOf(first), length);
    endFence(length);
  }
  lastKeyLength = min<usize>(keyLength(lastOutput()), LONGEST_FENCE);
  memory.copy(lastKey, keyOf(lastOutput()), lastKeyLength);
  return passBlock();
}

/** Like `fenceRecords`, for a block of bare 8-byte keys. */
export function fenceNumbers(): usize {
  if (isFenceDue(KEY)) {
    storeBigEndian(keyOf(fencesEnd), load<u64>(blockBody()));
    endFence(KEY);
  }
  return passBlock();
}

function isFenceDue(length: usize): bool {
  return sinceFence > 0 && sinceFence >= length * FENCE_SPACING;
}

/** Completes the fence whose key has been written. */
function endFence(length: usize): void {
  const payload = keyOf(fencesEnd) + length;
  store<u32>(fencesEnd, <u32>length);
  store<u32>(fencesEnd, FENCE_PAYLOAD, 4);
  store<f64>(payload, <f64>position);
  store<f64>(payload, payloadBefore, 8);
  fencesEnd += RECORD_HEADER + length + FENCE_PAYLOAD;
  sinceFence = 0;
}

function passBlock(): usize {
  sinceFence += blockLength();
  payloadBefore = outputPayloadBytes();
  return fencesEnd - fences;
}

/** Returns the length of the fences, and starts their region anew. */
export function takeFences(): usize {
  const length = fencesEnd - fences;
  fencesEnd = fences;
  return length;
}

/** Gives the block its header, and begins the next. Returns the length of the batch so far. */
export function sealBlock(stored: usize, raw: usize): usize {
  store<u32>(block, <u32>stored, 4);
  store<u32>(block, <u32>raw, 8);
  store<i32>(block, sumOf(block));
  position += BLOCK_HEADER + stored;
  block += BLOCK_HEADER + stored;
  moveOutput(blockBody());
  return block - batch;
}

/** Returns the length of the batch, and starts its region anew. */
export function takeBatch(): usize {
  const length = block - batch;
  block = batch;
  moveOutput(blockBody());
  return length;
}

/** Whether a block that has been read is as it was sealed. Its stored length has to be within its region. */
export function isIntact(header: usize): bool {
  return load<i32>(header) === sumOf(header);
}

function sumOf(header: usize): i32 {
  return checksum(header + 4, BLOCK_HEADER - 4 + load<u32>(header, 4));
}
