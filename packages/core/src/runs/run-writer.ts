import { sealBlock } from '../blocks/block.js';
import type { Extent } from '../blocks/extent.js';
import type { Store } from '../blocks/store.js';
import { WriteBuffer } from '../io/write-buffer.js';
import type { Kernel } from '../kernel/kernel.js';
import { KiB } from '../options.js';
import { ByteWriter } from '../values/byte-writer.js';
import { makeRecord } from './record.js';
import { FENCE_PAYLOAD, type Run, type RunSettings } from './run.js';
import type { RunKind } from './run-kind.js';

/** Small, because the planner holds a block of fences for every run. */
const FENCE_BLOCK = 4 * KiB;
/** A fence comes only after this many times its key's length in records, so long keys are not stored twice. */
const FENCE_SPACING = 16;

/** A run is written without a pause, so one buffer serves all runs of a thread. */
let writeBuffer = Buffer.alloc(0);

/** The blocks of records that a kernel puts out, one after another. */
export interface BlockProducer {
  /** Returns a view of the kernel's output block, which is empty at the end. */
  next(): Buffer;
}

/** Writes sorted records to the end of a store, as one run. */
export class RunWriter {
  readonly #kernel: Kernel;
  readonly #kind: RunKind;
  readonly #store: Store;
  readonly #settings: RunSettings;
  readonly #output: WriteBuffer;
  readonly #fences: Buffer[] = [];
  #extentStart: number;
  #largest = 0;

  constructor(kernel: Kernel, kind: RunKind, store: Store, settings: RunSettings) {
    this.#kind = kind;
    this.#kernel = kernel;
    this.#store = store;
    this.#settings = settings;
    this.#extentStart = store.length;
    if (writeBuffer.length < settings.blockSize * 8)
      writeBuffer = Buffer.allocUnsafeSlow(settings.blockSize * 8);
    this.#output = new WriteBuffer(writeBuffer, store.length, (bytes, position) =>
      store.write(bytes, position),
    );
  }

  write(producer: BlockProducer): Run {
    const { call } = this.#kernel;
    const { keyAt, separator } = this.#kind;
    const lastKey = new ByteWriter(0);
    let payloadBytes = 0;
    let sinceFence = 0;
    for (let block = producer.next(); block.length > 0; block = producer.next()) {
      const key = sinceFence > 0 && separator(lastKey.content, keyAt(block, 0));
      if (key && sinceFence >= key.length * FENCE_SPACING) {
        this.#addFence(key, payloadBytes);
        sinceFence = 0;
      }
      this.#writeBlock(block);
      lastKey.length = 0;
      lastKey.raw(keyAt(this.#kernel.bytes, call.lastOutput()));
      payloadBytes = call.outputPayloadBytes();
      sinceFence += block.length;
    }
    const records = this.#endExtent();
    const fences = this.#writeFences();
    this.#output.flush();
    return { store: this.#store.handle, records, fences, count: call.outputCount(), payloadBytes };
  }

  #addFence(key: Uint8Array, payloadBefore: number): void {
    const fence = makeRecord(key, FENCE_PAYLOAD);
    fence.writeDoubleLE(this.#output.position, fence.length - FENCE_PAYLOAD);
    fence.writeDoubleLE(payloadBefore, fence.length - FENCE_PAYLOAD / 2);
    this.#fences.push(fence);
  }

  #writeFences(): Extent {
    let first = 0;
    let size = 0;
    for (const [index, fence] of this.#fences.entries()) {
      size += fence.length;
      if (size < FENCE_BLOCK && index < this.#fences.length - 1) continue;
      this.#writeBlock(Buffer.concat(this.#fences.slice(first, index + 1)));
      first = index + 1;
      size = 0;
    }
    return this.#endExtent();
  }

  #writeBlock(raw: Uint8Array): void {
    this.#settings.checkpoint();
    for (const part of sealBlock(raw, this.#settings.compressor, this.#kernel.checksum))
      this.#output.write(part);
    this.#largest = Math.max(this.#largest, raw.length);
  }

  #endExtent(): Extent {
    const extent = { start: this.#extentStart, end: this.#output.position, largest: this.#largest };
    this.#extentStart = extent.end;
    this.#largest = 0;
    return extent;
  }
}
