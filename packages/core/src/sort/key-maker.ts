import { ByteWriter } from '../base/byte-writer.js';
import { KiB } from '../base/options.js';
import type { Findings } from '../formats/findings.js';
import { inputOf } from '../formats/scanner.js';
import type { Kernel } from '../kernel/kernel.js';
import { NEVER_DUPLICATE, RECORD_HEADER } from '../kernel/protocol.js';
import type { ParsedKey } from '../keys/by.js';
import { RecordScanner } from '../runs/record-scanner.js';
import { FieldWriter, type KeyFunction, valueScan } from './fields.js';

export interface Keyed<T> {
  readonly value: T;
  /** One character for each byte, so that `<` gives the order. */
  readonly key: string;
  readonly mayBeDuplicate: boolean;
}

/** Gives values the keys that a sort would, for comparing them in JavaScript. */
export class KeyMaker<T> {
  readonly #kernel: Kernel;
  readonly #out = new ByteWriter(64 * KiB);
  readonly #fields: FieldWriter<T>;
  readonly #records: RecordScanner;

  constructor(kernel: Kernel, keys: readonly ParsedKey<KeyFunction<T>>[]) {
    this.#kernel = kernel;
    this.#fields = new FieldWriter(this.#out, keys);
    this.#records = new RecordScanner(kernel, valueScan(keys));
  }

  /** What the scan has found in all values so far, such as unreadable keys. */
  get findings(): Findings {
    return this.#records.scanner.findings;
  }

  keyed(values: readonly T[]): Keyed<T>[] {
    this.#out.clear();
    for (const value of values) this.#fields.write(value);
    const keyed: Keyed<T>[] = [];
    for (const { start: first, end } of this.#records.scan(inputOf(this.#out.content))) {
      const { bytes } = this.#kernel;
      // The records have no payload, so each starts where the key before it ends.
      for (let record = first; record < end; ) {
        const mayBeDuplicate = !(bytes.readUInt32LE(record + 4) & NEVER_DUPLICATE);
        const start = record + RECORD_HEADER;
        record = start + bytes.readUInt32LE(record);
        keyed.push({
          value: values[keyed.length] as T,
          key: bytes.toString('latin1', start, record),
          mayBeDuplicate,
        });
      }
    }
    return keyed;
  }
}
