// Tells whether files are Parquet, which only datasets read and write.

import { copyShared, SpillwayError } from '#core/base';
import { compressionOf } from '../files/compression.js';
import { PARQUET_START } from '../files/input/foreign.js';
import { DirectInput, type Inflow } from '../files/input/inflow.js';
import { type Input, inflowFrom } from '../files/input/inputs.js';
import { PEEK, tellsKind } from '../files/input/unwrap.js';
import type { Format } from '../files/options.js';
import type { Operation } from '../runtime/operation.js';

export function hasParquetName(name: string): boolean {
  return /\.(parquet|parq|pq)$/i.test(name);
}

/** The first input tells for all. A stream is looked into, so the caller has to go on with the inputs returned. */
export async function detectParquet(
  inputs: readonly Input[],
  format: Format | undefined,
  operation: Operation,
): Promise<{ inputs: Input[]; isParquet: boolean }> {
  const [first, ...rest] = inputs as [Input, ...Input[]];
  if (format !== undefined || hasParquetName(first.name))
    return { inputs: [...inputs], isParquet: (format ?? 'parquet') === 'parquet' };
  const input = first.stats ? first : await peeked(first, operation);
  return { inputs: [input, ...rest], isParquet: PARQUET_START.test(input.head?.toString('hex') ?? '') };
}

async function peeked(input: Input, operation: Operation): Promise<Input> {
  const { inflow, close } = inflowFrom(input, operation);
  operation.defer(close);
  const room = Buffer.alloc(PEEK);
  let [length, hasEnded] = [0, false];
  const look = async (end: number, onPause?: () => void): Promise<void> => {
    hasEnded = true;
    length += await operation.until(inflow.fill(room.subarray(length, end), onPause));
    hasEnded &&= length < end;
  };
  await look(PEEK, input.isLive ? () => (hasEnded = false) : undefined);
  while (!hasEnded && !tellsKind(room.subarray(0, length))) await look(length + 1);
  const head = room.subarray(0, length);
  let unread = head;
  const fill: Inflow['fill'] = async (target, onPause) => {
    const part = unread.subarray(0, target.length);
    unread = unread.subarray(part.length);
    copyShared(part, target);
    const isDone = hasEnded || part.length === target.length;
    return part.length + (isDone ? 0 : await inflow.fill(target.subarray(part.length), onPause));
  };
  return { ...input, head, stream: new DirectInput(input.name, fill) };
}

/** Parquet is read by position, so it has no use for compression around it, and a terminal has none for its bytes. */
export function checkParquetOutput(name: string, isTerminal: boolean): void {
  if (isTerminal)
    throw new SpillwayError(
      'SPILLWAY_OPTION',
      'Parquet is not written to a terminal. Name an output, such as -o out.parquet or -o out.csv.',
    );
  if (compressionOf(name))
    throw new SpillwayError(
      'SPILLWAY_OPTION',
      `Parquet has its own compression, so it cannot be written as ${name}. End the name in .parquet.`,
    );
}
