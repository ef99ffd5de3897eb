import { ByteWriter } from '../base/byte-writer.js';
import { KiB } from '../base/options.js';
import { SpillArea } from './spill-area.js';

const WRITE_SIZE = 64 * KiB;

/** Bytes that are only appended to, on one thread. The first stay in memory, and the rest go to a spill file. */
export class ByteLog {
  readonly name: string;
  readonly #headSize: number;
  readonly #head: ByteWriter;
  /** Gathers small writes. It follows what is on disk. */
  readonly #tail = new ByteWriter(WRITE_SIZE, WRITE_SIZE);
  readonly #area: SpillArea;

  constructor(headSize: number, tmpDir: string) {
    this.#headSize = headSize;
    this.#head = new ByteWriter(0, headSize);
    this.#area = new SpillArea(tmpDir);
    this.name = this.#area.name;
  }

  get length(): number {
    return this.#head.length + this.spilledBytes;
  }

  /** What is past the head, the last of which may not have reached the file yet. */
  get spilledBytes(): number {
    return this.#area.length + this.#tail.length;
  }

  get memoryBytes(): number {
    return this.#head.length + this.#tail.length;
  }

  /** The first bytes, for reading in place. Appending leaves the bytes that were there valid. */
  get inMemory(): Pick<ByteWriter, 'bytes' | 'view' | 'length'> {
    return this.#head;
  }

  get diskBytes(): number {
    return this.#area.length;
  }

  /** If it fails, the log is as it was. */
  append(bytes: Uint8Array): void {
    const inHead = Math.min(bytes.length, this.#headSize - this.#head.length);
    if (inHead < bytes.length) this.#spill(inHead > 0 ? bytes.subarray(inHead) : bytes);
    if (inHead > 0) this.#head.raw(inHead < bytes.length ? bytes.subarray(0, inHead) : bytes);
  }

  /** Like `append` of a writer's content, at less cost for a short one. */
  appendWritten(out: ByteWriter): void {
    const { length } = out;
    if (this.#head.length + length <= this.#headSize) this.#head.part(out.bytes, 0, length);
    else if (this.#tail.length > 0 && this.#tail.length + length <= WRITE_SIZE)
      this.#tail.part(out.bytes, 0, length);
    else this.append(out.content);
  }

  /** Fills `target`, unless the log ends first. Returns the number of bytes read. */
  read(target: Uint8Array, position: number): number {
    const head = this.#head;
    const area = this.#area;
    const tail = this.#tail;
    let done = position < head.length ? head.bytes.copy(target, 0, position, head.length) : 0;
    const inArea = position + done - head.length;
    if (done < target.length && inArea >= 0)
      done += area.read(done > 0 ? target.subarray(done) : target, inArea);
    const inTail = position + done - head.length - area.length;
    return inTail >= 0 && inTail < tail.length
      ? done + tail.bytes.copy(target, done, inTail, tail.length)
      : done;
  }

  /** The first bytes, as a view that is valid until the next change. */
  get head(): Buffer {
    return this.#head.content;
  }

  /** Keeps the first `length` bytes, and gives back the disk space of the rest. */
  truncate(length: number): void {
    const spilled = Math.max(0, length - this.#head.length);
    if (spilled < this.#area.length) this.#area.truncate(spilled);
    this.#tail.length = spilled - this.#area.length;
    this.#head.length = length - spilled;
  }

  close(): void {
    this.#area.close();
    this.#head.clear();
    this.#tail.clear();
  }

  #spill(bytes: Uint8Array): void {
    // A folder that cannot be written to is reported at the first byte that passes the head.
    this.#area.open();
    if (this.#tail.length + bytes.length > WRITE_SIZE) {
      this.#area.append(this.#tail.content);
      this.#tail.clear();
    }
    if (bytes.length > WRITE_SIZE) this.#area.append(bytes);
    else this.#tail.raw(bytes);
  }
}
