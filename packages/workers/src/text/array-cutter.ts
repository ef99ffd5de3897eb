import { copyShared, KiB } from '#core/base';
import { LINE_END_ROOM } from '#core/formats';
import { ElementScanner } from '#core/rows';
import type { ByteCursor } from '../storage/input/cursor.js';
import type { Cut } from './cutter.js';

const WINDOW = 256 * KiB;

/**
 * Cuts the inside of one JSON array into splits of whole elements. Nothing near a given place tells how deep it lies,
 * so the kernel looks at every byte.
 */
export class ArrayCutter {
  readonly #source: ByteCursor;
  readonly #longest: number;
  #isClosed = false;

  constructor(source: ByteCursor, maxRecordSize: number) {
    this.#source = source;
    this.#longest = maxRecordSize + LINE_END_ROOM;
  }

  /** Cuts about `size` bytes, or more if the next element is longer. */
  async cut(size: number): Promise<Cut> {
    const [source, most] = [this.#source, this.#longest];
    if (this.#isClosed) return this.#cutRest();
    const scanner = new ElementScanner();
    let [scanned, end] = [0, 0];
    for (let wanted = size; ; ) {
      const { bytes, length, isAll } = await source.stage(wanted, most);
      while (scanned < length && !scanner.isClosed) {
        const [start, count] = [scanned, Math.min(length - scanned, WINDOW)];
        const last = scanner.findLastEnd(count, (target) =>
          bytes.read ? bytes.read(target, start) : copyShared(bytes.subarray(start, start + count), target),
        );
        if (last >= 0) end = scanned + last + 1;
        if (scanner.isClosed && bytes.at(end - 1) !== 0x5d)
          return { fault: 'a } below this line closes nothing. Mend the JSON.' };
        scanned += count;
      }
      this.#isClosed = scanner.isClosed;
      if (end > 0) return { ...source.take(end), isLast: false };
      if (isAll)
        return {
          fault:
            'the JSON array is never closed. The file may have been cut off, or a quote or a bracket is missing.',
        };
      if (source.pause) await source.pause.end();
      else if (wanted >= most) return { oversized: Buffer.alloc(0) };
      else wanted = Math.min(wanted * 2, most);
    }
  }

  async #cutRest(): Promise<Cut> {
    const source = this.#source;
    for await (const piece of source.pieces()) {
      if (piece.some((byte) => byte > 0x20))
        return {
          fault:
            'more text follows the JSON array. Remove it, or give format (--format) as jsonl if each line is a value.',
        };
    }
    await source.stage(1, 1);
    return { ...source.take(0), isLast: true };
  }
}
