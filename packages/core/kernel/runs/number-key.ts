// A raw number is its own key: 64 bits whose order as an unsigned integer is the wanted one, and from which the
// number's bytes can be had again. So a run of numbers is only their keys, with no header and no payload.
//
// A 32-bit number takes the upper half. The keys of floats are rotated, so that the NaNs of both signs come last.

import { NUMBER_FLOAT, NUMBER_UNSIGNED } from '../../src/kernel/protocol';

export const KEY: usize = 8;
const SIGN: u64 = (<u64>1) << 63;

/** The size of a number in the file. */
export let width: usize = 0;
/** Any key above this is a NaN. */
export let lastNumber: u64 = 0;
let isBigEndian = false;
let usedBits: u64 = 0;
/** The bits to flip in every number, and in a negative one too. */
let flips: u64 = 0;
let flipsIfNegative: u64 = 0;
let rotation: u64 = 0;

export function setNumbers(kind: i32, bytesEach: usize, bigEndian: bool, descending: bool): void {
  const isFloat = kind === NUMBER_FLOAT;
  const infinity: u64 = bytesEach === 8 ? 0x7ff0000000000000 : 0x7f80000000000000;
  width = bytesEach;
  isBigEndian = bigEndian;
  usedBits = u64.MAX_VALUE << (64 - <u64>width * 8);
  flips = (kind === NUMBER_UNSIGNED ? 0 : SIGN) ^ (descending ? usedBits : 0);
  flipsIfNegative = isFloat ? usedBits & ~SIGN : 0;
  rotation = isFloat ? ~(infinity | SIGN) & usedBits : 0;
  lastNumber = isFloat ? (infinity | SIGN) - rotation : u64.MAX_VALUE;
}

export function loadKey(at: usize): u64 {
  const bits = isBigEndian ? bswap<u64>(load<u64>(at)) & usedBits : load<u64>(at) << (64 - <u64>width * 8);
  return (bits ^ (<u64>(<i64>bits >> 63) & flipsIfNegative) ^ flips) - rotation;
}

/** Writes 8 bytes, of which `width` count. */
export function storeNumber(at: usize, key: u64): void {
  let bits = (key + rotation) ^ flips;
  bits ^= <u64>(<i64>bits >> 63) & flipsIfNegative;
  store<u64>(at, isBigEndian ? bswap<u64>(bits) : bits >> (64 - <u64>width * 8));
}
