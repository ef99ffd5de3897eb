import { readAt, readAtAsync } from './file.js';
import { release, retain, type SharedFile } from './shared-file.js';

/** Bytes that follow each other in a file. */
export interface FileSpan {
  readonly file: SharedFile;
  readonly position: number;
  readonly size: number;
}

/** Reads the spans one after another into `target`. Returns the number of bytes, which is less if a file ends early. */
export function readSpans(spans: readonly FileSpan[], target: Uint8Array): number {
  let done = 0;
  for (const { file, position, size } of spans) {
    const count = readAt(
      file,
      size === target.length ? target : target.subarray(done, done + size),
      position,
    );
    done += count;
    if (count < size) break;
  }
  return done;
}

/** The files stay open until it has ended, whatever is closed meanwhile. */
export async function readSpansAsync(spans: readonly FileSpan[], target: Uint8Array): Promise<number> {
  for (const { file } of spans) retain(file);
  try {
    let done = 0;
    for (const { file, position, size } of spans) {
      const count = await readAtAsync(file, target.subarray(done, done + size), position);
      done += count;
      if (count < size) break;
    }
    return done;
  } finally {
    for (const { file } of spans) release(file);
  }
}
