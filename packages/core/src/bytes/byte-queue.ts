// The file of a frozen queue is the queued bytes and nothing else, as that of dsiutils' ByteDiskQueue is.

import { checkBytes } from '../base/bytes.js';
import { Closable } from '../base/closable.js';
import { closedError, constructorError, SpillwayError } from '../base/errors.js';
import {
  checkCount,
  checkIndex,
  checkNames,
  checkPath,
  checkSize,
  GiB,
  KiB,
  type Size,
} from '../base/options.js';
import { INSPECT, type InspectArguments, printed } from '../base/printing.js';
import { QueueStorage } from './queue-storage.js';
import { Ring } from './ring.js';

/** The options of a {@link ByteQueue}. */
export interface ByteQueueOptions {
  /** The size of the buffer that holds head and tail. Default: 64 KiB. */
  memory?: Size | undefined;
}

/** The vByte code has 7 bits in each byte, the highest first. The top bit says that more follow. */
const MORE = 0x80;
const LONGEST_INT = 8;

/**
 * A first-in, first-out queue of bytes. A circular buffer holds its head and tail, and the disk the middle.
 * A call that throws has added or removed nothing.
 */
export class ByteQueue extends Closable {
  #openStorage: QueueStorage | undefined;
  readonly #ring: Ring;
  /** How many bytes of the ring come before those on disk. The others come after them. */
  #head = 0;
  readonly #int = Buffer.alloc(LONGEST_INT);

  private constructor(path: string | URL, creates: boolean, options: ByteQueueOptions) {
    super('ByteQueue');
    if (typeof creates !== 'boolean') throw constructorError('ByteQueue');
    checkNames('ByteQueue', options, ['memory']);
    this.#ring = new Ring(checkSize('memory', options.memory ?? 64 * KiB, 2, GiB));
    this.#openStorage = new QueueStorage(checkPath(path), creates);
  }

  /** Makes an empty queue. A file that is there already has to be empty. */
  static create(path: string | URL, options: ByteQueueOptions = {}): ByteQueue {
    return new ByteQueue(path, true, options);
  }

  /** Resumes the queue that `freeze` left. After a crash, that includes bytes which had been dequeued since. */
  static open(path: string | URL, options: ByteQueueOptions = {}): ByteQueue {
    return new ByteQueue(path, false, options);
  }

  get length(): number {
    return this.#storage.length + this.#ring.length;
  }

  /** Adds one byte, from 0 to 255, or many. */
  enqueue(bytes: number | Uint8Array): void {
    const size = typeof bytes === 'number' ? 1 : checkBytes('What is enqueued', bytes).length;
    if (typeof bytes === 'number') checkIndex('A byte', bytes, 255);
    if (this.#storage && size > this.#ring.room) this.#spillTail();
    if (typeof bytes === 'number') this.#ring.pushByte(bytes);
    else if (size <= this.#ring.room) this.#ring.push(bytes);
    else this.#storage.append([bytes]);
  }

  /** Removes the first byte, the first `count` bytes, or as many as fill `target`. Too few are an error. */
  dequeue(): number;
  dequeue(count: number): Buffer;
  dequeue<Target extends Uint8Array>(target: Target): Target;
  dequeue(wanted?: number | Uint8Array): number | Uint8Array {
    if (wanted === undefined) {
      this.#prepare(1);
      const byte = this.#ring.at(0);
      this.#drop(1);
      return byte;
    }
    const isCount = typeof wanted === 'number';
    this.#prepare(isCount ? checkCount('The count', wanted) : checkBytes('The target', wanted).length);
    const target = isCount ? Buffer.allocUnsafe(wanted) : wanted;
    this.#peek(target);
    this.#drop(target.length);
    return target;
  }

  /** Adds a whole number from 0 to 2^53 - 1 in dsiutils' vByte code, which takes 1 to 8 bytes. */
  enqueueInt(value: number): void {
    let start = LONGEST_INT;
    for (
      let rest = checkCount('The integer', value);
      start === LONGEST_INT || rest > 0;
      rest = Math.floor(rest / MORE)
    ) {
      this.#int[start - 1] = (rest % MORE) | (start < LONGEST_INT ? MORE : 0);
      start--;
    }
    if (this.#storage && LONGEST_INT > this.#ring.room) this.enqueue(this.#int.subarray(start));
    else for (; start < LONGEST_INT; start++) this.#ring.pushByte(this.#int[start] as number);
  }

  /** Removes a number that `enqueueInt` added. */
  dequeueInt(): number {
    this.#prepare(1);
    const size = Math.min(this.length, LONGEST_INT);
    const isInRing = size <= this.#head || this.#storage.length === 0;
    if (!isInRing) this.#peek(this.#int.subarray(0, size));
    for (let index = 0, value = 0; index < size; index++) {
      const byte = isInRing ? this.#ring.at(index) : (this.#int[index] as number);
      value = value * MORE + (byte % MORE);
      if (byte >= MORE || value > Number.MAX_SAFE_INTEGER) continue;
      this.#drop(index + 1);
      return value;
    }
    const message = `The next ${size} bytes of ${this.#storage.name} do not start with a whole vByte integer below 2^53. Dequeue what was enqueued, in the same order.`;
    throw new SpillwayError('SPILLWAY_INPUT', message);
  }

  /** Removes every byte, and empties the files. */
  clear(): void {
    this.#drop(this.length);
    this.#storage.trim();
  }

  /**
   * Removes the dequeued bytes from the disk, by copying those still queued. Call it between records: a crash resumes
   * here.
   */
  trim(): void {
    this.#storage.trim();
  }

  /** Grows the buffer to `memory` bytes, if it is smaller. */
  enlargeBuffer(memory: Size): void {
    const capacity = checkSize('memory', memory, 0, GiB);
    if (this.#storage && capacity > this.#ring.capacity) this.#ring.resize(capacity);
  }

  /** Gives up the descriptors until they are next needed, so that thousands of queues can be open. */
  suspend(): void {
    this.#storage.suspend();
  }

  /** Closes the queue, and atomically leaves a file of exactly the queued bytes for `open`. */
  freeze(): void {
    const ring = this.#ring;
    const head = Buffer.concat(ring.views(0, this.#head));
    const tail = Buffer.concat(ring.views(this.#head, ring.length - this.#head));
    this.#storage.freeze(head, tail, () => {
      ring.length = this.#head = 0;
    });
    this.#openStorage = undefined;
  }

  /** Deletes the file with all that is queued, also after `open`. To keep it, call `freeze` first. */
  close(): void {
    const storage = this.#openStorage;
    this.#openStorage = undefined;
    storage?.delete();
  }

  [INSPECT](...context: InspectArguments): string {
    return printed('ByteQueue', context, () => ({ length: this.length }));
  }

  get #storage(): QueueStorage {
    if (!this.#openStorage) throw closedError('ByteQueue');
    return this.#openStorage;
  }

  /** Leaves only the head in the ring, which is half of it at most. */
  #spillTail(): void {
    const [storage, ring] = [this.#storage, this.#ring];
    storage.reclaim(1);
    const head = storage.length > 0 ? this.#head : Math.min(ring.length, ring.capacity >> 1);
    storage.append(ring.views(head, ring.length - head));
    ring.length = this.#head = head;
  }

  /** Does all that can fail before `count` bytes are read. Afterwards the first is in the ring. */
  #prepare(count: number): void {
    const [storage, ring] = [this.#storage, this.#ring];
    if (count > this.length) {
      const message = `The queue in ${storage.name} holds ${this.length} bytes, and ${count} were asked for. Check its length first.`;
      throw new SpillwayError('SPILLWAY_INPUT', message);
    }
    // A queue that is only read shrinks later than one that is written, since it will soon be empty anyway.
    storage.reclaim(3);
    if (this.#head > 0 || storage.length === 0) return;
    const size = Math.min(storage.length, ring.capacity >> 1);
    if (size > ring.room) this.#spillTail();
    let offset = 0;
    for (const view of ring.views(-size, size)) {
      storage.read(view, offset);
      offset += view.length;
    }
    storage.drop(size);
    ring.advance(-size);
    this.#head = size;
  }

  #peek(target: Uint8Array): void {
    const inHead = Math.min(target.length, this.#head);
    const onDisk = Math.min(target.length - inHead, this.#storage.length);
    this.#ring.copyTo(target, 0, 0, inHead);
    if (onDisk > 0) this.#storage.read(target.subarray(inHead, inHead + onDisk), 0);
    this.#ring.copyTo(target, inHead + onDisk, inHead, target.length - inHead - onDisk);
  }

  #drop(count: number): void {
    const inHead = Math.min(count, this.#head);
    const onDisk = Math.min(count - inHead, this.#storage.length);
    this.#head -= inHead;
    if (onDisk > 0) this.#storage.drop(onDisk);
    this.#storage.acknowledge(count);
    this.#ring.advance(count - onDisk);
  }
}
