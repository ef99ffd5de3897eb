// A split is the piece of an input that one request reads. It holds whole records.

import { inputOf, type ScanInput } from '#core/formats';
import { type InputFile, readUnchanged } from '#core/io';
import type { RequestContext } from '../../runtime/request.js';

/** A stretch of a file, or shared memory. */
export type SplitBytes =
  | { readonly file: InputFile; readonly start: number; readonly length: number }
  | { readonly bytes: Uint8Array; readonly length: number };

export function readerOf(content: SplitBytes, context: RequestContext): ScanInput {
  const read = (target: Uint8Array, offset: number): void => {
    context.checkpoint();
    if ('file' in content) readUnchanged(content.file, target, content.start + offset);
    else inputOf(content.bytes).read(target, offset);
  };
  return { length: content.length, read };
}
