// Opens and closes descriptors. A thread that was started with `trackUnmanagedFds`, as piscina's are, closes at its end
// every descriptor that it has opened and not closed itself: a spill file that others still read, or some other file
// that has got the number since. So such a thread leaves opening and closing to a keeper in another thread.

import fs from 'node:fs';
import { promisify } from 'node:util';

export interface DescriptorKeeper {
  open(path: string, flags: string, mode: number | undefined): number;
  close(fd: number): void;
}

const openAsync = promisify(fs.open);
const closeAsync = promisify(fs.close);

let keeper: DescriptorKeeper | undefined;
/** These have to be closed here too, or Node would close their numbers again. */
const openedHere = new Set<number>();

export function useDescriptorKeeper(replacement: DescriptorKeeper | undefined): void {
  keeper = replacement;
}

export function openDescriptor(path: string, flags: string, mode?: number): number {
  if (!keeper) return noteOpened(fs.openSync(path, flags, mode));
  const fd = keeper.open(path, flags, mode);
  openedHere.delete(fd);
  return fd;
}

export async function openDescriptorAsync(path: string, flags: string): Promise<number> {
  return noteOpened(await openAsync(path, flags));
}

export function closeDescriptor(fd: number): void {
  if (openedHere.delete(fd) || !keeper) fs.closeSync(fd);
  else keeper.close(fd);
}

export async function closeDescriptorAsync(fd: number): Promise<void> {
  if (openedHere.delete(fd) || !keeper) await closeAsync(fd);
  else keeper.close(fd);
}

function noteOpened(fd: number): number {
  openedHere.add(fd);
  return fd;
}
