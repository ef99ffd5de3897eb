// Reads the elements of a raw array, or a range of them, from a file, a descriptor or a stream.

import { asBuffer } from '../base/bytes.js';
import { SpillwayError } from '../base/errors.js';
import { checkPath, KiB } from '../base/options.js';
import { checkStreamPiece } from '../bytes/stream-piece.js';
import {
  borrowFile,
  type FileHandle,
  type FileName,
  openFile,
  readExactly,
  readNext,
  statFile,
} from '../io/file.js';
import { misreportsSize } from '../io/file-size.js';
import { HeldFiles } from '../io/shared-file.js';
import { refuseCompressed, refuseCompressedFile } from './compressed.js';
import { bytesOf, type Elements, type ElementType, piecesOf } from './element-type.js';

/** The elements to read: `length` from the index `start` on, or all that there are. */
export interface ElementRange {
  readonly start: number;
  readonly length: number | undefined;
  /** Whether fewer than `length` will do. */
  readonly isPartial: boolean;
}

const PIECE = 256 * KiB;

/** How many of a source's `count` elements are in the part. Throws if that is too few. */
function lengthOf({ start, length, isPartial }: ElementRange, count: number, name: string): number {
  const least = isPartial ? 0 : (length ?? 0);
  if (count >= start + least) return Math.min(length ?? Infinity, count - start);
  const message =
    count < start
      ? `${name} has ${count} elements, so start ${start} is past its end. Ask for a part that it has.`
      : `${name} has ${count} elements, and ${start + least} are needed for start ${start} and length ${least}. Ask for a part that it has, or load it into an array of yours with partial: true.`;
  throw new SpillwayError('SPILLWAY_INPUT', message);
}

/** Cuts a part out of bytes that arrive in pieces of any size. */
class Assembler {
  readonly #name: string;
  readonly #type: ElementType;
  readonly #part: ElementRange;
  #carry = Buffer.alloc(0);
  #seen = 0;

  constructor(name: string, type: ElementType, part: ElementRange) {
    this.#name = name;
    this.#type = type;
    this.#part = part;
  }

  /** How many more bytes the part needs. */
  get wanted(): number {
    return (this.#part.start + (this.#part.length ?? Infinity)) * this.#type.size - this.#seen;
  }

  add(piece: Uint8Array): Elements {
    const type = this.#type;
    if (this.#seen === 0) refuseCompressed(this.#name, piece);
    const from = Math.max(0, this.#part.start * type.size - this.#seen);
    const bytes = Buffer.concat([this.#carry, asBuffer(piece).subarray(from, this.wanted)]);
    const elements = type.allocate(Math.floor(bytes.length / type.size));
    this.#carry = bytes.subarray(bytes.copy(bytesOf(elements)));
    this.#seen += piece.length;
    type.reorder(bytesOf(elements));
    return elements;
  }

  finish(): void {
    if (this.wanted <= 0) return;
    lengthOf(this.#part, this.#type.count(this.#seen, this.#name), this.#name);
  }
}

export async function* streamBatches(
  stream: AsyncIterable<Uint8Array>,
  type: ElementType,
  part: ElementRange,
): AsyncGenerator<Elements> {
  const { path } = stream as { path?: unknown };
  const assembler = new Assembler(typeof path === 'string' ? path : 'The stream', type, part);
  for await (const piece of stream) {
    yield assembler.add(checkStreamPiece(piece));
    if (assembler.wanted <= 0) break;
  }
  assembler.finish();
}

/**
 * A file that a path names is read by position. A descriptor, a pipe or a file that misreports its size is read from
 * where it stands, and no further than needed.
 */
export class ElementFile {
  /** How many elements the part has, if that is known beforehand. */
  readonly length: number | undefined;
  readonly isRegular: boolean;
  readonly #held = new HeldFiles();
  readonly #file: FileHandle;
  readonly #type: ElementType;
  readonly #part: ElementRange;

  constructor(source: FileName, type: ElementType, part: ElementRange) {
    this.#file =
      typeof source === 'number' ? borrowFile(source) : this.#held.open(openFile(checkPath(source), 'r'));
    this.#type = type;
    this.#part = part;
    try {
      const stats = statFile(this.#file);
      this.isRegular = stats.isFile();
      if (typeof source === 'number' || !this.isRegular) return;
      // A size of zero needs no look at the content, which a read of some files under /proc would use up.
      if (stats.size === 0 || misreportsSize(this.#file, stats.size)) return;
      refuseCompressedFile(this.#file);
      this.length = lengthOf(part, type.count(stats.size, this.#file.name), this.#file.name);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** For a file whose length is known. `offset` is an index in the part. */
  readInto(target: Elements, offset: number): Elements {
    let position = (this.#part.start + offset) * this.#type.size;
    for (const piece of piecesOf(target)) {
      readExactly(this.#file, piece, position);
      this.#type.reorder(piece);
      position += piece.length;
    }
    return target;
  }

  *batches(): Generator<Elements> {
    const type = this.#type;
    if (this.length === undefined) return yield* this.#arrivals();
    for (let done = 0; done < this.length; done += PIECE / type.size)
      yield this.readInto(type.allocate(Math.min(PIECE / type.size, this.length - done)), done);
  }

  close(): void {
    this.#held.releaseAll();
  }

  *#arrivals(): Generator<Elements> {
    const assembler = new Assembler(this.#file.name, this.#type, this.#part);
    const piece = Buffer.allocUnsafeSlow(PIECE);
    for (let count = -1; count !== 0 && assembler.wanted > 0; ) {
      count = readNext(this.#file, piece.subarray(0, assembler.wanted));
      yield assembler.add(piece.subarray(0, count));
    }
    assembler.finish();
  }
}
