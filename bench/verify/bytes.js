import { createReadStream } from 'node:fs';
import { crc32 } from 'node:zlib';

/** The number of bytes and their CRC-32, which is the same however they are cut into parts. */
export class Digest {
  count = 0;
  checksum = 0;

  add(part) {
    this.count += Buffer.byteLength(part);
    this.checksum = crc32(part, this.checksum);
    return this;
  }
}

export async function digestOfFile(path) {
  const digest = new Digest();
  for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 20 })) digest.add(chunk);
  return digest;
}

export function digestOfBatches(batches) {
  const digest = new Digest();
  for (const batch of batches) for (const piece of batch) digest.add(piece);
  return digest;
}
