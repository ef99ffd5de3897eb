import { asBuffer } from '../../base/bytes.js';
import { KiB } from '../../base/options.js';
import { corrupt } from '../../blocks/block.js';
import { BLOCK, type EntryLog, INLINE, IS_UPDATE, RECORD_HEAD, SAVED } from './entry-log.js';
import { hashBytes } from './hash.js';

const LEAST_READ = 64;
const MOST_READ = 64 * KiB;
const NO_BUFFER = Buffer.alloc(0);
const NO_VIEW = new DataView(NO_BUFFER.buffer);

/** Shows one record of an entry log at a time. It reads further ahead the longer it is moved forwards. */
export class EntryReader {
  readonly log: EntryLog;
  position = -1;
  /** What holds the record, and where its parts lie in that. */
  bytes: Buffer = NO_BUFFER;
  view: DataView = NO_VIEW;
  start = 0;
  keyStart = 0;
  keyEnd = 0;
  end = 0;
  ordinal = 0;
  form = INLINE;
  isUpdate = false;
  /** Whether the record came from a cache, where the raw body of its block follows it. */
  isCached = false;
  #buffer: Buffer = NO_BUFFER;
  /** The start of the buffer, as long as the last read. */
  #window: Buffer = NO_BUFFER;
  #windowView: DataView = NO_VIEW;
  /** Which part of the log the window holds. */
  #from = 0;
  #to = 0;

  constructor(log: EntryLog) {
    this.log = log;
  }

  /** The size of the encoded value, or of its block. */
  get valueSize(): number {
    return this.form === INLINE ? this.end - this.keyEnd : this.view.getUint32(this.keyEnd, true);
  }

  /** In the log or, for the form SAVED, in the saved file. */
  get blockPosition(): number {
    return this.form === SAVED
      ? this.view.getFloat64(this.keyEnd + 4, true)
      : this.position + this.end - this.start;
  }

  /** What the record and its block take in the log. */
  get logSize(): number {
    return this.end - this.start + (this.form === BLOCK ? this.valueSize : 0);
  }

  moveTo(position: number): void {
    const head = this.log.inMemory;
    this.isCached = false;
    const isInMemory =
      position + RECORD_HEAD <= head.length &&
      position + head.view.getUint32(position + 4, true) <= head.length;
    if (isInMemory) this.#parse(head.bytes, head.view, position, position);
    else this.#readChecked(position);
  }

  /** Shows a copy of the record at a position. */
  moveToCached(position: number, cached: Uint8Array): void {
    this.isCached = true;
    this.#parse(asBuffer(cached), new DataView(cached.buffer, cached.byteOffset, cached.length), 0, position);
  }

  #readChecked(position: number): void {
    if (position < this.#from || position + RECORD_HEAD > this.#to) this.#fill(position, RECORD_HEAD);
    const size = this.#windowView.getUint32(position - this.#from + 4, true);
    if (size < RECORD_HEAD || position + size > this.log.length)
      this.#fail(position, 'its length is impossible');
    if (position + size > this.#to) this.#fill(position, size);
    const [view, start] = [this.#windowView, position - this.#from];
    if (hashBytes(view, start + 4, start + size, 0) !== view.getUint32(start, true))
      this.#fail(position, 'its checksum does not match');
    this.#parse(this.#window, view, start, position);
  }

  #fill(position: number, needed: number): void {
    const isNext = position >= this.#from && position <= this.#to + LEAST_READ;
    const ahead = isNext ? Math.min(2 * (this.#to - this.#from), MOST_READ) : 0;
    // Most records are like the one before. Sizes that are powers of two seldom need a new window.
    const usual = 1 << (32 - Math.clz32(Math.min(this.end - this.start + RECORD_HEAD, 4 * LEAST_READ)));
    const size = Math.max(needed, ahead, usual, LEAST_READ);
    if (size > this.#buffer.length || this.#buffer.length > Math.max(size, MOST_READ)) {
      this.#buffer = this.#window = Buffer.allocUnsafeSlow(size);
      this.#windowView = new DataView(this.#buffer.buffer);
    }
    if (size !== this.#window.length) this.#window = this.#buffer.subarray(0, size);
    this.#from = this.#to = position;
    this.#to += this.log.read(this.#window, position);
    if (this.#to < position + needed) this.#fail(position, 'it is cut short');
  }

  #parse(bytes: Buffer, view: DataView, start: number, position: number): void {
    const word = view.getUint32(start + 12, true);
    this.position = position;
    this.bytes = bytes;
    this.view = view;
    this.start = start;
    this.keyStart = start + RECORD_HEAD;
    this.keyEnd = start + RECORD_HEAD + (word >>> 3);
    this.end = start + view.getUint32(start + 4, true);
    this.ordinal = view.getUint32(start + 8, true);
    this.form = word & (BLOCK | SAVED);
    this.isUpdate = (word & IS_UPDATE) !== 0;
  }

  /** The window is dropped, so that another try reads the disk again. */
  #fail(position: number, cause: string): never {
    this.#from = this.#to = 0;
    throw corrupt(this.log, position, cause);
  }
}
