import { ByteWriter } from '../base/byte-writer.js';
import { SpillwayError } from '../base/errors.js';
import { KiB } from '../base/options.js';
import type { StoreHandle } from '../blocks/store.js';
import { type Codec, Encoder } from '../codec/codec.js';
import type { Shapes } from '../codec/shapes.js';
import type { KeyTally } from '../formats/key-tally.js';
import { inputOf } from '../formats/scanner.js';
import type { Kernel } from '../kernel/kernel.js';
import type { ParsedKey } from '../keys/by.js';
import type { ArenaLimits } from '../runs/arena.js';
import type { RunSettings } from '../runs/run.js';
import { type MadeRuns, RunMaker } from '../runs/run-maker.js';
import { FieldWriter, type KeyFunction, valueScan } from './fields.js';

const PIECE = 64 * KiB;

export interface ValueRunPlan<T> extends RunSettings {
  readonly keys: readonly ParsedKey<KeyFunction<T>>[];
  readonly codec: Codec<T> | undefined;
  readonly shapes: Shapes;
  readonly arena: ArenaLimits;
}

/** Makes sorted runs of values, on this thread. */
export class ValueRunMaker<T> {
  readonly #maker: RunMaker;
  readonly #out = new ByteWriter(PIECE);
  readonly #encoder: Encoder<T>;
  readonly #fields: FieldWriter<T>;

  constructor(kernel: Kernel, stores: readonly StoreHandle[], plan: ValueRunPlan<T>) {
    this.#maker = new RunMaker(kernel, valueScan(plan.keys), plan.arena, stores, plan);
    this.#encoder = new Encoder(this.#out, plan.codec, plan.shapes);
    this.#fields = new FieldWriter(this.#out, plan.keys);
  }

  add(value: T): void {
    this.#fields.write(value, this.#encoder);
    if (this.#out.length >= PIECE) this.#flush();
  }

  /** For a value that has been encoded already, with the plan's codec and shapes. */
  addEncoded(value: T, bytes: Buffer, start: number, end: number): void {
    const record = this.#fields.begin(value);
    this.#out.part(bytes, start, end);
    this.#fields.end(record);
    if (this.#out.length >= PIECE) this.#flush();
  }

  finish(): MadeRuns {
    this.#flush();
    return this.#maker.finish();
  }

  #flush(): void {
    this.#maker.add(inputOf(this.#out.content));
    this.#out.clear();
  }
}

export function tallyValues(tally: KeyTally, { findings }: MadeRuns, before: number): void {
  if (findings.fault) {
    throw new SpillwayError(
      'SPILLWAY_LIMIT',
      `Value ${before + findings.fault.line + 1} is too large with its keys. Sort by shorter keys.`,
    );
  }
  tally.add(findings, before);
}
