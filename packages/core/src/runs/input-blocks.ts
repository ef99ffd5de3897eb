// Input that is in order already is a run where it lies, and need not be copied to a store. In place of its records, a
// block of such a run says where in the file they are, and the merge scans that stretch again:
//
//   f64  the position in the file
//   f64  the length in the file
//   i32  the checksum of the records and their keys, which shows that the file has not changed

import { SpillwayError } from '../base/errors.js';
import { type ScanInput, Scanner, type ScanSettings } from '../formats/scanner.js';
import { readFrom } from '../io/file.js';
import type { Address } from '../kernel/exports.js';
import { Kernel } from '../kernel/kernel.js';
import { Arena } from './arena.js';
import { keyAt, recordEnd } from './record.js';
import type { InputSource, Run } from './run.js';
import type { MadeRuns } from './run-maker.js';
import type { RunWriter } from './run-writer.js';

const REFERENCE = 20;

/** Whole records of a file, from `start` on. */
interface FileStretch extends ScanInput {
  readonly path: string;
  readonly start: number;
}

/** Makes runs that refer to `input`. Returns nothing if its records are out of order. */
export function referToInput(
  kernel: Kernel,
  input: FileStretch,
  scan: ScanSettings,
  writer: RunWriter,
  blockSize: number,
): MadeRuns | undefined {
  const { call } = kernel;
  const scanner = new Scanner(kernel, scan);
  const arena = new Arena(kernel, { size: blockSize, maxRecords: Infinity });
  const made: { run: Run; arenaSize: number }[] = [];
  let [start, end] = [0, 0];
  let [hasMore, isInOrder] = [true, true];
  let lastKey = Buffer.alloc(0);

  const fill = (): number => {
    if (!hasMore) return 0;
    hasMore = scanner.fill();
    if (arena.count === 0) return 0;
    isInOrder = !call.findDisorder(false) && lastKey.compare(keyAt(kernel.bytes, arena.start)) <= 0;
    hasMore &&= isInOrder;
    lastKey = Buffer.from(keyAt(kernel.bytes, call.lastRecord()));
    [start, end] = [end, scanner.position];
    const length = call.emitArena();
    arena.reopen();
    return length;
  };
  const replaceBlock = (length: number): number => {
    const body = call.blockBody();
    kernel.bytes.writeInt32LE(call.checksum(body, length), body + 16);
    kernel.bytes.writeDoubleLE(input.start + start, body);
    kernel.bytes.writeDoubleLE(end - start, body + 8);
    return REFERENCE;
  };

  scanner.open(input);
  // A record that does not fit the empty arena ends the run, and the next run has a larger arena.
  for (; hasMore; arena.clear()) {
    call.openOutput(arena.size, true, false, Number.MAX_SAFE_INTEGER);
    const run = writer.write({
      largestBlock: arena.size,
      count: 0,
      fill,
      fence: call.fenceRecords,
      replaceBlock,
    });
    if (run.count > 0) made.push({ run, arenaSize: arena.size });
  }
  if (!isInOrder) return undefined;

  const runs = made.map(({ run, arenaSize }) => {
    const source = { path: input.path, scan, arenaSize, signature: JSON.stringify([scan, arenaSize]) };
    return { ...run, records: { ...run.records, source } };
  });
  return { runs, findings: scanner.findings };
}

/** A kernel that is set up to scan blocks again. */
class Rescanner {
  readonly kernel = Kernel.borrow('rows');
  readonly scanner: Scanner;
  readonly arena: Arena;
  readonly signature: string;

  constructor({ scan, arenaSize, signature }: InputSource) {
    this.scanner = new Scanner(this.kernel, scan);
    this.arena = new Arena(this.kernel, { size: arenaSize, maxRecords: Infinity });
    this.signature = signature;
  }
}

/** This thread's last one. Most blocks of a merge are scanned alike, and a set-up for each would be slow. */
let kept: Rescanner | undefined;

/** Overwrites the reference at `block` with the records that it stands for. Returns their length. */
export function scanAgain(target: Kernel, block: Address, source: InputSource): number {
  if (kept?.signature !== source.signature) {
    discardRescanner();
    kept = new Rescanner(source);
  }
  const { kernel, scanner, arena } = kept;
  const start = target.bytes.readDoubleLE(block);
  const read = (bytes: Uint8Array, offset: number): void => {
    if (readFrom(source.path, bytes, start + offset) < bytes.length) throw changed(source);
  };
  try {
    arena.reopen();
    scanner.open({ length: target.bytes.readDoubleLE(block + 8), read });
    scanner.fill();
    const length = arena.count > 0 ? recordEnd(kernel.bytes, kernel.call.lastRecord()) - arena.start : 0;
    if (kernel.call.checksum(arena.start, length) !== target.bytes.readInt32LE(block + 16))
      throw changed(source);
    target.bytes.set(kernel.view(arena.start, length), block);
    return length;
  } catch (error) {
    // The scanner may have stopped in the middle of its window.
    discardRescanner();
    throw error;
  }
}

function discardRescanner(): void {
  kept?.kernel[Symbol.dispose]();
  kept = undefined;
}

function changed({ path }: InputSource): SpillwayError {
  return new SpillwayError(
    'SPILLWAY_IO',
    `${path} changed while it was merged. Try again when nothing else writes to it.`,
  );
}
