import { crc32 } from 'node:zlib';
import { KiB } from '../base/options.js';
import { corrupt } from '../blocks/block.js';
import { ByteLog } from '../io/byte-log.js';

const PAGE = 16 * KiB;

/** A log that keeps a checksum of each page that it spills, and hands out no byte that it has not checked. */
export class CheckedLog extends ByteLog {
  readonly #sums: number[] = [];
  readonly #page = Buffer.allocUnsafeSlow(PAGE);
  /** Which of the spilled bytes `#page` holds. */
  #pageStart = 0;
  #pageEnd = 0;

  override append(bytes: Uint8Array): void {
    const before = this.spilledBytes;
    super.append(bytes);
    this.#sum(bytes.subarray(bytes.length - (this.spilledBytes - before)), before);
  }

  override read(target: Uint8Array, position: number): number {
    const headLength = this.head.length;
    const length = Math.max(0, Math.min(target.length, this.length - position));
    let done = position < headLength ? this.head.copy(target, 0, position) : 0;
    while (done < length) {
      const offset = position + done - headLength;
      const whole = offset % PAGE === 0 ? length - done - ((length - done) % PAGE) : 0;
      if (whole > 0) this.#readPages(target.subarray(done, done + whole), offset);
      done += whole || this.#pageAround(offset).copy(target, done, offset % PAGE);
    }
    return length;
  }

  override truncate(length: number): void {
    const spilled = Math.max(0, length - this.head.length);
    const lastPage =
      spilled % PAGE > 0 ? this.#pageAround(spilled - 1).subarray(0, spilled % PAGE) : undefined;
    super.truncate(length);
    this.#sums.length = Math.floor(spilled / PAGE);
    if (lastPage) this.#sums.push(crc32(lastPage));
    this.#pageEnd = 0;
  }

  #sum(bytes: Uint8Array, offset: number): void {
    for (let done = 0; done < bytes.length; ) {
      const page = Math.floor((offset + done) / PAGE);
      const part = bytes.subarray(done, (page + 1) * PAGE - offset);
      this.#sums[page] = crc32(part, this.#sums[page] ?? 0);
      done += part.length;
    }
  }

  #pageAround(offset: number): Buffer {
    if (offset < this.#pageStart || offset >= this.#pageEnd) {
      const start = offset - (offset % PAGE);
      const end = Math.min(start + PAGE, this.spilledBytes);
      this.#pageEnd = 0;
      this.#readPages(this.#page.subarray(0, end - start), start);
      [this.#pageStart, this.#pageEnd] = [start, end];
    }
    return this.#page.subarray(0, this.#pageEnd - this.#pageStart);
  }

  #readPages(target: Uint8Array, offset: number): void {
    if (super.read(target, this.head.length + offset) < target.length)
      throw corrupt(this, offset, 'it is cut short');
    for (let at = 0; at < target.length; at += PAGE) {
      if (crc32(target.subarray(at, at + PAGE)) !== this.#sums[(offset + at) / PAGE])
        throw corrupt(this, offset + at, 'its checksum does not match');
    }
  }
}
