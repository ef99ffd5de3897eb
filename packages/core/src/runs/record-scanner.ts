import { KiB } from '../base/options.js';
import { type ScanInput, Scanner, type ScanSettings } from '../formats/scanner.js';
import type { Address } from '../kernel/exports.js';
import type { Kernel } from '../kernel/kernel.js';
import { Arena } from './arena.js';
import { recordEnd } from './record.js';

/** Small enough that the rows made from it are still young when V8 collects them. */
const ARENA_SIZE = 128 * KiB;

/** Records that lie back to back in a kernel's memory. */
export interface ScannedRecords {
  readonly start: Address;
  readonly end: Address;
}

/** Scans input for TypeScript to read the records, and not to sort them. */
export class RecordScanner {
  readonly scanner: Scanner;
  readonly #kernel: Kernel;
  readonly #arena: Arena;

  constructor(kernel: Kernel, settings: ScanSettings) {
    this.scanner = new Scanner(kernel, settings);
    this.#kernel = kernel;
    this.#arena = new Arena(kernel, { size: ARENA_SIZE, maxRecords: Infinity });
  }

  /** Yields the records in order, some at a time. They are valid until the next are asked for. */
  *scan(input: ScanInput): Generator<ScannedRecords> {
    const kernel = this.#kernel;
    this.scanner.open(input);
    for (let isFull = true; isFull; this.#arena.clear()) {
      isFull = this.scanner.fill();
      if (this.#arena.count > 0)
        yield { start: this.#arena.start, end: recordEnd(kernel.bytes, kernel.call.lastRecord()) };
    }
  }
}
