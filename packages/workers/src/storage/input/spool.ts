// Copies a stream to a spill file, for what has to read its input by position or more than once.

import { MiB } from '#core/base';
import { createSpillFile, discardFile, writeAtAsync } from '#core/io';
import type { Operation } from '../../runtime/operation.js';
import { readerOfHandle } from '../backends/local.js';
import type { StoredFile } from '../backends/storage.js';
import { type Input, inflowFrom } from './inputs.js';
import { PEEK } from './unwrap.js';

/** The copy lasts as long as `operation`. */
export async function spool(input: Input, operation: Operation, tmpDir: string): Promise<StoredFile> {
  const file = createSpillFile(tmpDir);
  const reader = readerOfHandle({ fd: file.fd, name: input.name });
  operation.defer(() => discardFile(file));
  const { inflow, close } = inflowFrom(input, operation);
  operation.defer(close);
  const piece = Buffer.allocUnsafeSlow(MiB);
  let size = 0;
  for (let count = piece.length; count === piece.length; size += count) {
    count = await operation.until(inflow.fill(piece));
    await operation.watch(writeAtAsync(file, piece.subarray(0, count), size));
  }
  const head = Buffer.alloc(Math.min(size, PEEK));
  await reader.read(head, 0);
  return { size, head, open: () => ({ ...reader, close() {} }), checkUnchanged: async () => {} };
}
