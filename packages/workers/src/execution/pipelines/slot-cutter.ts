// Cuts a sequence of rows into new pieces, for the steps that have to know how many rows came before. On a pool the
// rows pass through the calling thread, as bytes.

import { ByteWriter, copyShared, MiB } from '#core/base';
import { recordEnd } from '#core/runs';
import { type Cutting, type NextStage, type OpenStage, stageAfter } from '../../dataset/stages/next-stage.js';
import type { PieceConsumer, Stage } from '../../dataset/stages/stage.js';
import type { FileBlock, Storage } from '../../rows/splits.js';
import type { Operation } from '../../runtime/operation.js';
import { ResourcePool } from '../../runtime/resource-pool.js';
import type { Execution } from '../state/execution.js';
import { fileBlockSource } from './file-cutter.js';
import { type OutputBlock, orderedBlocks } from './pipeline.js';

/** Bounds the memory of a stage that only hands its rows on. */
const LARGEST_PIECE = 2 * MiB;
const GUESSED_ROW_BYTES = 1;

export interface RecordBlock {
  /** Records with no keys. */
  readonly bytes: Uint8Array;
  /** Whether more rows may be long in coming. */
  readonly mayPause: boolean;
}

export async function recut(
  { execution, operation, hasOrigins }: NextStage,
  open: OpenStage,
  cutting: Cutting,
): Promise<Stage> {
  const scope = execution.within(operation);
  const before = await open(scope);
  const storage = { form: before.form, hasOrigins };
  async function* blocks<Block>(take: (block: OutputBlock) => Block): AsyncGenerator<Block> {
    const storeSize = Math.min(execution.budget.slotSize, execution.remote ? Infinity : LARGEST_PIECE);
    const options = {
      output: () => ({ kind: 'records', storage }) as const,
      limit: cutting.limit,
      storeSize,
      leavesFiles: true,
    };
    try {
      for await (const block of orderedBlocks(execution, scope, before, options)) yield take(block);
      // A limit ends the reading early, which must not leave values that were read on a guess.
      before.formats.conclude();
    } finally {
      await scope.close();
    }
  }
  const inFile = ({ place }: OutputBlock): FileBlock => place as FileBlock;
  const inMemory = ({ bytes }: OutputBlock): RecordBlock => ({ bytes, mayPause: true });
  const source = execution.remote
    ? fileBlockSource(execution, operation, blocks(inFile), storage, cutting)
    : recordSource(execution, operation, blocks(inMemory), storage, cutting);
  return stageAfter(execution, before, source);
}

export function recordSource(
  { budget, inputSlotSize }: Execution,
  operation: Operation,
  blocks: AsyncIterable<RecordBlock>,
  storage: Storage,
  { limit = Infinity, multiple = 1 }: Cutting = {},
): Pick<Stage, 'pieces' | 'feed'> {
  const mostUnits = Math.min(inputSlotSize / 2, LARGEST_PIECE * 2);

  const feed = async ({ sizer, isBlocking, start }: PieceConsumer): Promise<void> => {
    const slots = new ResourcePool(operation.borrowShared(Array(budget.threads + 2).fill(mostUnits * 2)));
    const pending = new ByteWriter(MiB);
    let accounted: Promise<unknown> | undefined;
    // The piece that is being gathered starts at `from`. Its `rows` reach to `end`, and `first` rows came before it.
    let [from, end, rows, first] = [0, 0, 0, 0];

    const startPiece = async (): Promise<void> => {
      const slot = await operation.until(slots.take());
      const content = pending.bytes.subarray(from, end);
      const bytes = content.length > slot.length ? new Uint8Array(content) : slot.subarray(0, content.length);
      if (bytes.buffer === slot.buffer) copyShared(content, slot);
      const started = await start({ kind: 'records', bytes, storage, first }, bytes.length);
      accounted = operation.watch(started.accounted.then(() => slots.give(slot)));
      [from, first, rows] = [end, first + rows, 0];
    };
    const gather = async ({ bytes, mayPause }: RecordBlock): Promise<void> => {
      pending.bytes.copyWithin(0, from, pending.length);
      [pending.length, end, from] = [pending.length - from, end - from, 0];
      const at = pending.advance(bytes.length);
      copyShared(bytes, pending.bytes.subarray(at));
      for (let size = sizer.next(); end < pending.length && first + rows < limit; ) {
        end = recordEnd(pending.bytes, end);
        if (++rows % multiple !== 0) continue;
        // If the next rows may be long in coming, no whole batch waits for them.
        if (end - from < size && !(mayPause && !isBlocking && !holdsRows(pending, end, multiple))) continue;
        await startPiece();
        size = sizer.next();
      }
    };
    try {
      for await (const block of blocks) await gather(block);
    } finally {
      // The rows before a failure go on, since one of them may fail in turn, and then comes first.
      if (rows > 0 && !operation.hasEnded) await startPiece();
      await accounted;
    }
  };
  return { pieces: { total: undefined, unitsPerRow: GUESSED_ROW_BYTES, mostUnits }, feed };
}

function holdsRows({ bytes, length }: ByteWriter, start: number, count: number): boolean {
  for (; count > 0 && start < length; count--) start = recordEnd(bytes, start);
  return count === 0;
}
