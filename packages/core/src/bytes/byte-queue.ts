// The file of a frozen queue is the queued bytes and nothing else, as that of dsiutils' ByteDiskQueue is.

import { closedError, codeOf, constructorError, SpillwayError } from '../errors.js';
import { AtomicFile } from '../io/atomic-file.js';
import { checkBytes } from '../io/bytes.js';
import { fileError, writeAt } from '../io/file.js';
import { fileSystem } from '../io/file-system.js';
import { checkCount, checkIndex, checkNames, checkPath, checkSize, GiB, KiB, type Size } from '../options.js';
import { QueueFile } from './queue-file.js';
import { Ring } from './ring.js';

/** The options of a {@link ByteQueue}. */
export interface ByteQueueOptions {
  /** The size of the buffer that holds head and tail. Default: 64 KiB. */
  memory?: Size;
}

/** Less waste in the file than this is not worth a rewrite. */
const LEAST_WASTE = 64 * KiB;
/** The vByte code has 7 bits in each byte, the highest first. The top bit says that more follow. */
const MORE = 0x80;
const LONGEST_INT = 8;

/**
 * A first-in, first-out queue of bytes. A circular buffer holds its head and tail, and a named file the middle.
 * A call that throws has added or removed nothing.
 */
export class ByteQueue implements Disposable {
  #openFile: QueueFile | undefined;
  readonly #ring: Ring;
  /** How many bytes of the ring come before those of the file. The others come after them. */
  #head = 0;
  readonly #int = Buffer.alloc(LONGEST_INT);

  private constructor(path: string | URL, creates: boolean, options: ByteQueueOptions) {
    if (typeof creates !== 'boolean') throw constructorError('ByteQueue');
    checkNames('ByteQueue', options, ['memory']);
    this.#ring = new Ring(checkSize('memory', options.memory ?? 64 * KiB, 2, GiB));
    this.#openFile = new QueueFile(checkPath(path), creates);
  }

  /** Makes an empty queue. A file that is there already has to be empty. */
  static create(path: string | URL, options: ByteQueueOptions = {}): ByteQueue {
    return new ByteQueue(path, true, options);
  }

  /** Resumes the queue that `freeze` left. The file is its working file again, until the next `freeze`. */
  static open(path: string | URL, options: ByteQueueOptions = {}): ByteQueue {
    return new ByteQueue(path, false, options);
  }

  get length(): number {
    return this.#file.length + this.#ring.length;
  }

  /** Adds one byte, from 0 to 255, or many. */
  enqueue(bytes: number | Uint8Array): void {
    const size = typeof bytes === 'number' ? 1 : checkBytes('What is enqueued', bytes).length;
    if (typeof bytes === 'number') checkIndex('A byte', bytes, 255);
    if (this.#file && size > this.#ring.room) this.#spillTail();
    if (typeof bytes === 'number') this.#ring.pushByte(bytes);
    else if (size <= this.#ring.room) this.#ring.push(bytes);
    else this.#file.append([bytes]);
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
    if (this.#file && LONGEST_INT > this.#ring.room) this.enqueue(this.#int.subarray(start));
    else for (; start < LONGEST_INT; start++) this.#ring.pushByte(this.#int[start] as number);
  }

  /** Removes a number that `enqueueInt` added. */
  dequeueInt(): number {
    this.#prepare(1);
    const size = Math.min(this.length, LONGEST_INT);
    const isInRing = size <= this.#head || this.#file.length === 0;
    if (!isInRing) this.#peek(this.#int.subarray(0, size));
    for (let index = 0, value = 0; index < size; index++) {
      const byte = isInRing ? this.#ring.at(index) : (this.#int[index] as number);
      value = value * MORE + (byte % MORE);
      if (byte >= MORE || value > Number.MAX_SAFE_INTEGER) continue;
      this.#drop(index + 1);
      return value;
    }
    const message = `The next ${size} bytes of ${this.#file.name} do not start with a whole vByte integer below 2^53. Dequeue what was enqueued, in the same order.`;
    throw new SpillwayError('SPILLWAY_INPUT', message);
  }

  /** Removes every byte, and empties the file. */
  clear(): void {
    this.#drop(this.length);
    this.#file.compact();
  }

  /** Shortens the file to the bytes that it holds for the queue. It copies those. */
  trim(): void {
    this.#file.compact();
    if (this.#file.waste > 0) this.#rewrite([], [], false);
  }

  /** Grows the buffer to `memory` bytes, if it is smaller. */
  enlargeBuffer(memory: Size): void {
    const capacity = checkSize('memory', memory, 0, GiB);
    if (this.#file && capacity > this.#ring.capacity) this.#ring.resize(capacity);
  }

  /** Gives up the descriptor until it is next needed, so that thousands of queues can be open. */
  suspend(): void {
    this.#file.suspend();
  }

  /** Closes the queue, and atomically leaves a file of exactly the queued bytes for `open`. */
  freeze(): void {
    const ring = this.#ring;
    this.#rewrite(ring.views(0, this.#head), ring.views(this.#head, ring.length - this.#head), true);
    this.#openFile = undefined;
  }

  /** Deletes the file with all that is queued, also after `open`. To keep it, call `freeze` first. */
  close(): void {
    const file = this.#openFile;
    this.#openFile = undefined;
    if (!file) return;
    file.suspend();
    try {
      fileSystem.unlink(file.path);
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') throw fileError('delete', file, error);
    }
  }

  [Symbol.dispose](): void {
    this.close();
  }

  get [Symbol.toStringTag](): string {
    return 'ByteQueue';
  }

  get #file(): QueueFile {
    if (!this.#openFile) throw closedError('ByteQueue');
    return this.#openFile;
  }

  /** Leaves only the head in the ring, which is half of it at most. */
  #spillTail(): void {
    const [file, ring] = [this.#file, this.#ring];
    if (file.waste >= Math.max(file.length, LEAST_WASTE)) file.compact();
    const head = file.length > 0 ? this.#head : Math.min(ring.length, ring.capacity >> 1);
    file.append(ring.views(head, ring.length - head));
    ring.length = this.#head = head;
  }

  /** Does all that can fail before `count` bytes are read. Afterwards the first is in the ring. */
  #prepare(count: number): void {
    const [file, ring] = [this.#file, this.#ring];
    if (count > this.length) {
      const message = `The queue in ${file.name} holds ${this.length} bytes, and ${count} were asked for. Check its length first.`;
      throw new SpillwayError('SPILLWAY_INPUT', message);
    }
    // A queue that is only read shrinks later than one that is written, since it will soon be empty anyway.
    if (file.waste >= Math.max(file.length * 3, LEAST_WASTE)) file.compact();
    if (this.#head > 0 || file.length === 0) return;
    const size = Math.min(file.length, ring.capacity >> 1);
    if (size > ring.room) this.#spillTail();
    let offset = 0;
    for (const view of ring.views(-size, size)) {
      file.read(view, offset);
      offset += view.length;
    }
    file.drop(size);
    ring.advance(-size);
    this.#head = size;
  }

  #peek(target: Uint8Array): void {
    const inHead = Math.min(target.length, this.#head);
    const inFile = Math.min(target.length - inHead, this.#file.length);
    this.#ring.copyTo(target, 0, 0, inHead);
    if (inFile > 0) this.#file.read(target.subarray(inHead, inHead + inFile), 0);
    this.#ring.copyTo(target, inHead + inFile, inHead, target.length - inHead - inFile);
  }

  #drop(count: number): void {
    const inHead = Math.min(count, this.#head);
    const inFile = Math.min(count - inHead, this.#file.length);
    this.#head -= inHead;
    this.#file.drop(inFile);
    this.#ring.advance(count - inFile);
  }

  /** Replaces the file by one that has its content between `before` and `after`. */
  #rewrite(before: Buffer[], after: Buffer[], sync: boolean): void {
    const file = this.#file;
    const [head, tail] = [Buffer.concat(before), Buffer.concat(after)];
    const draft = new AtomicFile(file.path);
    try {
      writeAt(draft.handle, head, 0);
      file.copyTo(draft.handle, head.length);
      writeAt(draft.handle, tail, head.length + file.length);
      // Windows does not replace a file that is open.
      file.suspend();
      draft.publish({ sync });
    } finally {
      draft.discard();
    }
    file.replaceWith(head.length + file.length + tail.length);
  }
}
