// One unsigned integer of up to 51,200 bits, for converting numbers from decimal to binary exactly.
//
// Its limbs are u32s from `low` to `high`, the least significant first, and the last one is not zero. It starts in the
// middle of its region, so that it can grow either way without being moved.

const LIMB: usize = 4;
const MOST_LIMBS: usize = 1600;
const middle = memory.data(<i32>(2 * MOST_LIMBS * LIMB), 4) + MOST_LIMBS * LIMB;

let low: usize = 0;
let high: usize = 0;

export function setZero(): void {
  low = middle;
  high = middle;
}

export function multiplyAdd(factor: u32, addend: u32): void {
  let carry: u64 = addend;
  for (let at = low; at < high; at += LIMB) {
    carry += <u64>load<u32>(at) * factor;
    store<u32>(at, <u32>carry);
    carry >>= 32;
  }
  if (!carry) return;
  store<u32>(high, <u32>carry);
  high += LIMB;
}

/** Returns the remainder. The quotient must not be zero. */
export function divide(divisor: u32): u32 {
  let remainder: u64 = 0;
  for (let at = high - LIMB; at >= low; at -= LIMB) {
    const dividend = (remainder << 32) | load<u32>(at);
    const quotient = dividend / divisor;
    store<u32>(at, <u32>quotient);
    remainder = dividend - quotient * divisor;
  }
  if (!load<u32>(high - LIMB)) high -= LIMB;
  return <u32>remainder;
}

/** Shifts left by whole limbs until there are at least `bits` bits. Returns by how many bits it shifted. */
export function widenTo(bits: i32): i32 {
  let shift = 0;
  for (const lacking = bits - bitLength(); shift < lacking; shift += 32) {
    low -= LIMB;
    store<u32>(low, 0);
  }
  return shift;
}

export function bitLength(): i32 {
  return high === low ? 0 : <i32>(high - low) * 8 - <i32>clz(load<u32>(high - LIMB));
}

/** The 64 bits from bit `first` upwards. */
export function bitsFrom(first: i32): u64 {
  const index = first >> 5;
  const shift = <u64>(first & 31);
  const bits = (limbAt(index) | (limbAt(index + 1) << 32)) >> shift;
  return shift ? bits | (limbAt(index + 2) << (64 - shift)) : bits;
}

/** Whether any bit below bit `limit` is set. */
export function hasBitsBelow(limit: i32): bool {
  for (let index = 0; index < limit >> 5; index++) if (limbAt(index)) return true;
  return (limbAt(limit >> 5) & (((<u64>1) << (limit & 31)) - 1)) !== 0;
}

function limbAt(index: i32): u64 {
  const at = low + <usize>index * LIMB;
  return at < high ? load<u32>(at) : 0;
}
