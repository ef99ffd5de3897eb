// Runs the pieces of a stage on all threads, and gives their output in order.
//
// Each running piece has a store that starts in shared memory. A piece never waits for its turn or for the consumer:
// what does not fit goes on in a spill file. Only so many pieces run ahead as there are stores.

import { rmSync } from 'node:fs';
import { NO_BYTES } from '#core/base';
import { blocksOf, Store } from '#core/blocks';
import type { PieceConsumer, Stage } from '../../dataset/stages/stage.js';
import type { PieceReport, StoredBlock } from '../../rows/report.js';
import type { FileBlock, OrderedOutput } from '../../rows/splits.js';
import { Notify } from '../../runtime/notify.js';
import type { Operation } from '../../runtime/operation.js';
import { ResourcePool } from '../../runtime/resource-pool.js';
import type { Execution } from '../state/execution.js';
import { runPiece } from '../thread/run-split.js';
import { PieceSizer } from './split-sizer.js';

/** Long enough to outweigh the trip to a thread, and short enough for rows and progress to come steadily. */
const PIECE_MS = 100;

/** Some rows of the output. The bytes may be shared memory, and are valid until the next block is asked for. */
export interface OutputBlock {
  readonly bytes: Uint8Array;
  readonly rows: number;
  /** The size before any compression. */
  readonly size: number;
  readonly output: OrderedOutput;
  /** Where the rows are, if they have been left in a file. There are no `bytes` then. */
  readonly place: FileBlock | undefined;
}

interface OrderedOptions {
  /** Asked as each piece starts. */
  output(): OrderedOutput;
  /** The last block may hold more rows than this. */
  readonly limit?: number | undefined;
  /** The shared memory of each store. */
  readonly storeSize?: number;
  /** Whether blocks that a cluster has written stay unread. The consumer then removes their files. */
  readonly leavesFiles?: boolean;
  onReport?(report: PieceReport): void;
}

interface RunningPiece {
  readonly store: Store;
  readonly output: OrderedOutput;
  readonly blocks: StoredBlock[];
  report: PieceReport | undefined;
  account(report: PieceReport, rowsWanted: number): void;
}

export async function* orderedBlocks(
  execution: Execution,
  operation: Operation,
  stage: Stage,
  options: OrderedOptions,
): AsyncGenerator<OutputBlock> {
  const { budget, settings, totals } = execution;
  const { limit = Infinity, storeSize = budget.slotSize } = options;
  const stores = operation
    .borrowShared(Array(budget.threads + 2).fill(execution.remote ? 0 : storeSize))
    .map((head) => Store.create(head, settings.tmpDir));
  for (const store of stores) operation.defer(() => store.closeAsync());
  const freeStores = new ResourcePool(stores);
  const freeThreads = new ResourcePool<void>(Array(budget.threads).fill(undefined));
  const sizer = new PieceSizer(stage, budget, { milliseconds: PIECE_MS, bytes: storeSize / 2 });
  const running: RunningPiece[] = [];
  const news = new Notify();
  const bytesOf = blockReader();
  let [delivered, isFed] = [0, false];

  const start: PieceConsumer['start'] = async (piece, units, onReport) => {
    const store = await operation.until(freeStores.take());
    await operation.until(freeThreads.take());
    const output = options.output();
    const accounted = new Promise<PieceReport>((resolve) => {
      const account: RunningPiece['account'] = (report, rowsWanted) => {
        if (report.rows < rowsWanted) onReport?.(report);
        execution.account(stage, report, rowsWanted);
        options.onReport?.(report);
        resolve(report);
      };
      running.push({ store, output, blocks: [], report: undefined, account });
    });
    const state = running.at(-1) as RunningPiece;
    const input = {
      ...execution.rowSettings(stage),
      piece,
      transforms: stage.transforms,
      output: { ...output, store: store.handle, limit: limit - delivered },
    };
    const onNotice = (block: unknown): void => {
      state.blocks.push(block as StoredBlock);
      news.notify();
    };
    const step = operation.run(runPiece, input, { ...sizer.dispatch(piece, units), onNotice });
    const ended = step.then((report) => {
      state.report = report;
      sizer.learn(units, report);
      freeThreads.give();
      news.notify();
    });
    operation.watch(ended);
    return { accounted: operation.until(accounted) };
  };

  if (limit === 0) return;
  if (sizer.needsThreads) operation.executor.warm(budget.threads);
  const fed = stage.feed({ sizer, isBlocking: false, start });
  const endFeed = (): void => {
    isFed = true;
    news.notify();
  };
  operation.watch(fed.then(endFeed, endFeed));

  while (running.length > 0 || !isFed) {
    const [piece] = running;
    if (!piece) {
      await operation.until(news.wait());
      continue;
    }
    const rowsWanted = limit - delivered;
    for (let index = 0; !piece.report || index < piece.report.blocks.length; ) {
      const block = (piece.report?.blocks ?? piece.blocks)[index];
      if (block && delivered < limit) {
        operation.signal.throwIfAborted();
        delivered += block.rows;
        const { path, blocks = [] } = piece.report ?? {};
        const place =
          path && options.leavesFiles ? { ...block, path, isLast: block === blocks.at(-1) } : undefined;
        yield {
          bytes: place ? NO_BYTES : bytesOf(path ? Store.atPath(path) : piece.store, block),
          place,
          rows: block.rows,
          size: block.size,
          output: piece.output,
        };
      }
      // Past the limit, only the piece's rejects are worth waiting for.
      if (delivered >= limit && !stage.rejects) return;
      if (block) index++;
      else await operation.until(news.wait());
    }
    piece.account(piece.report, rowsWanted);
    if (delivered >= limit) return;
    totals.spilledBytes += piece.store.spilledBytes;
    piece.store.clear();
    if (piece.report.path && !options.leavesFiles) rmSync(piece.report.path, { force: true });
    freeStores.give(piece.store);
    running.shift();
  }
  await fed;
}

/** Spilled blocks share one buffer, since V8 lets some tens of MiB of unused ones pile up before it frees them. */
function blockReader(): (store: Store, block: StoredBlock) => Uint8Array {
  let target = Buffer.alloc(0);
  return (store, block) => {
    if (!block.isSealed) return store.handle.head.subarray(block.start, block.end);
    if (target.length < block.largest) target = Buffer.allocUnsafeSlow(block.largest);
    const [bytes = NO_BYTES] = blocksOf(store, block, undefined, target);
    return bytes;
  };
}
