// UTF-8 has no place for a lone surrogate, such as half of an emoji that `slice` has cut. In a key it takes three bytes as
// its neighbours in Unicode do, which is known as WTF-8: 0xed, a byte from 0xa0 on, and one more.

function findSurrogate(bytes: Buffer, start: number, end: number): number {
  for (let at = start; at + 2 < end; at++)
    if (bytes[at] === 0xed && (bytes[at + 1] as number) >= 0xa0) return at;
  return -1;
}

export function hasSurrogate(bytes: Buffer, start: number, end: number): boolean {
  return findSurrogate(bytes, start, end) >= 0;
}

export function decodeKeyText(bytes: Buffer, start: number, end: number): string {
  const plain = bytes.toString('utf8', start, end);
  if (!plain.includes('\ufffd')) return plain;
  let text = '';
  for (let at = findSurrogate(bytes, start, end); at >= 0; at = findSurrogate(bytes, start, end)) {
    const unit = 0xd000 | (((bytes[at + 1] as number) & 0x3f) << 6) | ((bytes[at + 2] as number) & 0x3f);
    text += bytes.toString('utf8', start, at) + String.fromCharCode(unit);
    start = at + 3;
  }
  return text + bytes.toString('utf8', start, end);
}
