// What the collections are filled with. Each item follows from its index.

import { mix } from './random.js';

const SEED = 0x5eed;
const FIRST_MILLISECOND = 1_600_000_000_000;

/** From 0.00 to 9,999.99. */
export function number(index) {
  return ((mix(index + SEED) >>> 2) % 1_000_000) / 100;
}

/** About one a second, as a sensor would log them. */
export function record(index) {
  const bits = mix(index - SEED);
  return {
    at: new Date(FIRST_MILLISECOND + index * 1000 + (bits % 1000)),
    count: bits >>> 22,
    value: number(index),
  };
}

/** Keys that come nearly in their sorted order, which suits a B-tree. */
export const countedKey = (index) => `user:${index}`;

/** Distinct keys in no order, as names and hashes are. */
export const scatteredKey = (index) => `user:${(mix(index) >>> 8).toString(36)}-${index.toString(36)}`;
