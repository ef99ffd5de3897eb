import { mix } from './random.js';

const BATCH_LENGTH = 64;

export const PIECE_SIZE = 4096;

/** Yields `count` pieces in arrays. Each array reuses the memory of the one before. */
export function* emptyBatches(count) {
  const pieces = Array.from({ length: BATCH_LENGTH }, () => new Uint8Array(new ArrayBuffer(PIECE_SIZE)));
  for (let left = count; left > 0; left -= BATCH_LENGTH) yield pieces.slice(0, left);
}

/** The same, with bytes that differ from piece to piece. */
export function* filledBatches(count) {
  let next = 0;
  for (const batch of emptyBatches(count)) {
    for (const piece of batch) {
      const words = new Uint32Array(piece.buffer);
      for (let index = 0; index < words.length; index++) words[index] = mix(next++);
    }
    yield batch;
  }
}
