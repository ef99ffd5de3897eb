/** A 32-bit hash of some bytes. For a short range it costs less than the call of a native checksum. */
export function hashBytes(view: DataView, start: number, end: number, seed: number): number {
  let hash = seed ^ (end - start);
  let at = start;
  for (; at + 4 <= end; at += 4) hash = stir(hash ^ view.getInt32(at, true));
  let rest = 0;
  for (; at < end; at++) rest = (rest << 8) | view.getUint8(at);
  return stir(stir(hash ^ rest)) >>> 0;
}

/** It is a bijection, so a change within one word always changes the hash. */
function stir(word: number): number {
  const once = Math.imul(word, 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 15), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}
