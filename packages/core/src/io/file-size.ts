// Files that Linux generates as they are read misreport their size. Those under /sys say 4096 and hold less, and those
// under /proc say 0 and hold more.

import { KiB } from '../base/options.js';
import { type FileHandle, readAt, statFile } from './file.js';

/** Some such files refuse a read of less than one 64-bit entry. */
const PROBE = 8;

/**
 * Whether a regular file's content does not end at `size`, although `stat` still reports that size. A file that was
 * merely resized reports a new size, and does not count.
 */
export function misreportsSize(file: FileHandle, size: number): boolean {
  const start = Math.max(0, size - 1);
  return start + readAt(file, Buffer.allocUnsafe(PROBE), start) !== size && statFile(file).size === size;
}

/**
 * Returns a function that tells a regular file's length. If the file misreports it, that takes a read to its end, which
 * is spared when the previous count found the `needed` bytes.
 */
export function lengthOf(file: FileHandle): (needed?: number) => number {
  let misreports: boolean | undefined;
  let counted = 0;
  return (needed = Infinity) => {
    const { size } = statFile(file);
    misreports ??= misreportsSize(file, size);
    if (!misreports) return size;
    if (counted < needed) counted = countBytes(file);
    return counted;
  };
}

function countBytes(file: FileHandle): number {
  const piece = Buffer.allocUnsafe(64 * KiB);
  let total = 0;
  for (let count = piece.length; count === piece.length; total += count) count = readAt(file, piece, total);
  return total;
}
