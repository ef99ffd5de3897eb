// What a thread does with one split of a file for the command's -c.

import { type Findings, Scanner, terminatorOf } from '#core/formats';
import { Kernel, NEVER_DUPLICATE } from '#core/kernel';
import { Arena, keyAt, payloadAt, recordEnd } from '#core/runs';
import type { ScanRequest } from '../external-sort/sort-split.js';
import { defineRequest, type RequestContext } from '../runtime/request.js';
import { readerOf } from '../storage/bytes/split-bytes.js';

/** A record, and the lines before it in its split. */
interface PlacedRecord {
  readonly key: Uint8Array;
  readonly payload: Uint8Array;
  readonly mayBeDuplicate: boolean;
  readonly line: number;
}

export interface SplitOrder {
  readonly findings: Findings;
  readonly first: PlacedRecord | undefined;
  readonly lastKey: Uint8Array | undefined;
  /** The first record that is out of order within the split. */
  readonly disorder: PlacedRecord | undefined;
}

export function follows(record: PlacedRecord, previousKey: Uint8Array | undefined, unique: boolean): boolean {
  const order = previousKey ? Buffer.compare(previousKey, record.key) : -1;
  return order < 0 || (order === 0 && !(unique && record.mayBeDuplicate));
}

/** Finds out whether the split is in order already. */
export const checkSplit = defineRequest(
  'checkSplit',
  async (input: ScanRequest & { unique: boolean }, context: RequestContext): Promise<SplitOrder> => {
    const { unique, scan } = input;
    const { layout } = scan;
    using kernel = Kernel.borrow();
    const scanner = new Scanner(kernel, scan);
    scanner.open(readerOf(input.content, context));
    const arena = new Arena(kernel, input.arena);

    const place = (record: number, linesBefore: number): PlacedRecord => {
      const { bytes } = kernel;
      let line = linesBefore;
      for (let earlier = arena.start; earlier < record; earlier = recordEnd(bytes, earlier)) {
        line += layout.format === 'csv' ? countOf(terminatorOf(layout), payloadAt(bytes, earlier)) : 1;
      }
      const mayBeDuplicate = !(bytes.readUInt32LE(record + 4) & NEVER_DUPLICATE);
      return {
        key: new Uint8Array(keyAt(bytes, record)),
        payload: new Uint8Array(payloadAt(bytes, record)),
        mayBeDuplicate,
        line,
      };
    };

    let first: PlacedRecord | undefined;
    let lastKey: Uint8Array | undefined;
    let disorder: PlacedRecord | undefined;
    for (let isFull = true; isFull; arena.clear()) {
      const linesBefore = scanner.findings.lines;
      isFull = scanner.fill();
      if (arena.count === 0 || disorder) continue;
      const opening = place(arena.start, linesBefore);
      const culprit = follows(opening, lastKey, unique) ? kernel.call.findDisorder(unique) : arena.start;
      if (culprit) disorder = place(culprit, linesBefore);
      first ??= opening;
      lastKey = new Uint8Array(keyAt(kernel.bytes, kernel.call.lastRecord()));
    }
    return { findings: scanner.findings, first, lastKey, disorder };
  },
);

function countOf(byte: number, bytes: Buffer): number {
  let count = 0;
  for (let at = bytes.indexOf(byte); at >= 0; at = bytes.indexOf(byte, at + 1)) count++;
  return count;
}
