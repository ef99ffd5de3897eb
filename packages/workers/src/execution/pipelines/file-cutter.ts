// Cuts a sequence of rows into new pieces without reading it. On a cluster the rows stay in the files that workers have
// written, and a piece names their blocks and which of those blocks' rows it has.

import { rm } from 'node:fs/promises';
import type { Cutting } from '../../dataset/stages/next-stage.js';
import type { PieceConsumer, Stage } from '../../dataset/stages/stage.js';
import { arenaSize } from '../../external-sort/budget.js';
import type { FileBlock, Storage } from '../../rows/splits.js';
import type { Operation } from '../../runtime/operation.js';
import type { Execution } from '../state/execution.js';

export function fileBlockSource(
  { budget }: Execution,
  operation: Operation,
  blocks: AsyncIterable<FileBlock>,
  storage: Storage,
  { limit = Infinity, multiple = 1 }: Cutting,
): Pick<Stage, 'pieces' | 'feed'> {
  const feed = async ({ sizer, isBlocking, start }: PieceConsumer): Promise<void> => {
    const pending = new PendingRows();
    let accounted: Promise<unknown> | undefined;
    let first = 0;
    const available = (): number => Math.min(pending.rows, limit - first);

    const startPiece = async (count: number): Promise<void> => {
      const { bytes, finished, ...taken } = pending.take(count);
      const started = await start({ kind: 'blocks', ...taken, storage, first, count }, bytes);
      accounted = operation.watch(
        started.accounted.then(() => Promise.all(finished.map((path) => rm(path, { force: true })))),
      );
      first += count;
    };
    try {
      for await (const block of blocks) {
        pending.add(block);
        while (available() >= multiple) {
          const wanted = Math.ceil((sizer.next() * pending.rows) / pending.bytes / multiple) * multiple;
          const whole = available() - (available() % multiple);
          // The next file may be long in coming, so no whole batch waits for it.
          if (whole < wanted && (isBlocking || !block.isLast)) break;
          await startPiece(Math.min(wanted, whole));
        }
      }
    } finally {
      // The rows before a failure go on, since one of them may fail in turn, and then comes first.
      if (available() > 0 && !operation.hasEnded) await startPiece(available());
      await accounted;
    }
  };
  return { pieces: { total: undefined, unitsPerRow: 1, mostUnits: arenaSize(budget, 0) / 2 }, feed };
}

/** The rows that no piece has yet. */
class PendingRows {
  rows = 0;
  /** An estimate, which takes the rows of a block for equal in size. */
  bytes = 0;
  readonly #blocks: FileBlock[] = [];
  /** The rows that have been taken from the first block. */
  #skip = 0;

  add(block: FileBlock): void {
    this.#blocks.push(block);
    this.rows += block.rows;
    this.bytes += block.size;
  }

  /** `finished` are the files that no later rows are in. */
  take(count: number): { blocks: FileBlock[]; skip: number; bytes: number; finished: string[] } {
    const taken = { blocks: [] as FileBlock[], skip: this.#skip, bytes: 0, finished: [] as string[] };
    for (let left = count; left > 0; ) {
      const block = this.#blocks[0] as FileBlock;
      const rows = Math.min(left, block.rows - this.#skip);
      taken.blocks.push(block);
      taken.bytes += (rows * block.size) / block.rows;
      left -= rows;
      this.#skip = (this.#skip + rows) % block.rows;
      if (this.#skip === 0 && this.#blocks.shift()?.isLast) taken.finished.push(block.path);
    }
    this.rows -= count;
    this.bytes -= taken.bytes;
    return taken;
  }
}
