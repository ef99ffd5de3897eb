// Cuts a sequence of records into splits without reading it. The records stay in the files that workers have written,
// and a split names their blocks and which of those blocks' rows it has.

import { fileSystem } from '#core/io';
import type { SplitConsumer } from '../../formats/base/source.js';
import type { Cutting } from '../../plan/nodes.js';
import type { PayloadLayout } from '../../rows/encoding.js';
import type { FileBlock } from '../../rows/splits.js';
import type { Operation } from '../../runtime/operation.js';

export class FileCutter {
  readonly #operation: Operation;
  readonly #consumer: SplitConsumer;
  readonly #payload: PayloadLayout;
  readonly #cutting: Cutting;
  /** The blocks with rows that no split has yet, and how many have been taken from the first. */
  readonly #blocks: FileBlock[] = [];
  #skip = 0;
  #rows = 0;
  /** An estimate, which takes the rows of a block for equal in size. */
  #bytes = 0;
  /** The rows in the splits so far. */
  #first = 0;

  constructor(operation: Operation, consumer: SplitConsumer, payload: PayloadLayout, cutting: Cutting) {
    this.#operation = operation;
    this.#consumer = consumer;
    this.#payload = payload;
    this.#cutting = cutting;
  }

  async add(block: FileBlock): Promise<void> {
    const { multiple = 1 } = this.#cutting;
    this.#blocks.push(block);
    this.#rows += block.rows;
    this.#bytes += block.size;
    while (this.#available >= multiple) {
      const wanted = Math.ceil((this.#consumer.size() * this.#rows) / this.#bytes / multiple) * multiple;
      const whole = this.#available - (this.#available % multiple);
      // The next file may be long in coming, so no whole batch waits for it.
      if (whole < wanted && (this.#consumer.isBlocking || !block.isLast)) break;
      await this.#start(Math.min(wanted, whole));
    }
  }

  async flush(): Promise<void> {
    if (this.#available > 0) await this.#start(this.#available);
  }

  get #available(): number {
    return Math.min(this.#rows, (this.#cutting.limit ?? Infinity) - this.#first);
  }

  async #start(count: number): Promise<void> {
    const blocks: FileBlock[] = [];
    const split = {
      kind: 'blocks',
      blocks,
      skip: this.#skip,
      payload: this.#payload,
      first: this.#first,
      count,
    } as const;
    /** The files that no later rows are in. */
    const finished: string[] = [];
    let bytes = 0;
    for (let left = count; left > 0; ) {
      const block = this.#blocks[0] as FileBlock;
      const rows = Math.min(left, block.rows - this.#skip);
      blocks.push(block);
      bytes += (rows * block.size) / block.rows;
      left -= rows;
      this.#skip = (this.#skip + rows) % block.rows;
      if (this.#skip === 0 && this.#blocks.shift()?.isLast) finished.push(block.path);
    }
    this.#rows -= count;
    this.#bytes -= bytes;
    this.#first += count;
    const { combined } = await this.#consumer.start(split, bytes);
    this.#operation.watch(combined.then(() => Promise.all(finished.map((path) => fileSystem.rm(path)))));
  }
}
