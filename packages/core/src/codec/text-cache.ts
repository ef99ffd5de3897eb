// Short texts tend to repeat, and decoding one takes a native call. So the last ones are kept, by their bytes.

const LONGEST = 15;
const SLOT_BITS = 12;
/** Four words for each slot: the bytes, with the size in place of the last. All zeros are the empty text. */
const keys = new Int32Array(4 << SLOT_BITS);
const texts: string[] = Array(1 << SLOT_BITS).fill('');
/** For each size, the four words that keep only its bytes. */
const masks = new Int32Array(
  Uint8Array.from({ length: 16 * 16 }, (_, at) => (at % 16 < at >> 4 ? 0xff : 0)).buffer,
);

export function decodeText(bytes: Buffer, view: DataView, at: number, size: number): string {
  if (size > LONGEST || at + 16 > bytes.length) return bytes.toString(undefined, at, at + size);
  const first = view.getInt32(at, true) & (masks[size * 4] as number);
  const second = view.getInt32(at + 4, true) & (masks[size * 4 + 1] as number);
  const third = view.getInt32(at + 8, true) & (masks[size * 4 + 2] as number);
  const last = (view.getInt32(at + 12, true) & (masks[size * 4 + 3] as number)) | (size << 24);
  const slot =
    Math.imul(first ^ Math.imul(second ^ Math.imul(third ^ last, 31), 31), 0x9e3779b1) >>> (32 - SLOT_BITS);
  const key = slot * 4;
  if (keys[key] !== first || keys[key + 1] !== second || keys[key + 2] !== third || keys[key + 3] !== last) {
    texts[slot] = bytes.toString(undefined, at, at + size);
    keys[key] = first;
    keys[key + 1] = second;
    keys[key + 2] = third;
    keys[key + 3] = last;
  }
  return texts[slot] as string;
}
