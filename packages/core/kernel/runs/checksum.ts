// The checksum of the blocks of a run. Node's CRC-32 would take an eighth of a sort's time.
//
// Sixteen SIMD lanes each take every sixteenth word. A step is one-to-one in the lane's state and in the word, and so
// is the fold at the end. So damage within one word is always seen, and other damage is missed once in 2^32 times.

const STRIPE: usize = 64;
const PRIME: i32 = <i32>0x9e3779b1;
/** Holds the last bytes, followed by zeros. */
const rest = memory.data(<i32>STRIPE, 16);

function step(lanes: v128, words: v128): v128 {
  const product = i32x4.mul(v128.xor(lanes, words), i32x4.splat(PRIME));
  return v128.xor(product, i32x4.shr_u(product, 15));
}

export function checksum(at: usize, length: usize): i32 {
  const end = at + (length & ~(STRIPE - 1));
  memory.fill(rest, 0, STRIPE);
  memory.copy(rest, end, length % STRIPE);
  let first = i32x4(0, 1, 2, 3);
  let second = i32x4(4, 5, 6, 7);
  let third = i32x4(8, 9, 10, 11);
  let fourth = i32x4(12, 13, 14, 15);
  for (; at <= end; at += STRIPE) {
    const stripe = select(at, rest, at < end);
    first = step(first, v128.load(stripe));
    second = step(second, v128.load(stripe, 16));
    third = step(third, v128.load(stripe, 32));
    fourth = step(fourth, v128.load(stripe, 48));
  }
  let sum = step(step(step(step(first, i32x4.splat(0)), second), third), fourth);
  sum = step(step(sum, i32x4.splat(0)), i32x4.splat(0));
  v128.store(rest, sum);
  let total: i32 = 0;
  for (let word = rest; word < rest + 16; word += 4) total = rotl<i32>(total * PRIME, 13) ^ load<i32>(word);
  return total;
}
