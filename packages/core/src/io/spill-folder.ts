// The paged spill files of this thread. Each folder has one that everybody shares. A few large users get a file of their
// own, which can be freed without moving anyone else's pages.

import { PagedFile } from './paged-file.js';
import { isHeld } from './shared-file.js';

const MOST_OWN_FILES = 8;

const commonFiles = new Map<string, PagedFile>();
const ownFiles = new Set<PagedFile>();

/** The caller has entered the file, and has to leave it. */
export function enterCommonFile(tmpDir: string): PagedFile {
  const known = commonFiles.get(tmpDir);
  if (known?.enter()) return known;
  forgetClosedFiles();
  const created = new PagedFile(tmpDir);
  commonFiles.set(tmpDir, created);
  return created;
}

/** Like `enterCommonFile`, for a new file. Gives undefined if there are enough of those. */
export function enterOwnFile(tmpDir: string): PagedFile | undefined {
  forgetClosedFiles();
  if (ownFiles.size >= MOST_OWN_FILES) return undefined;
  const created = new PagedFile(tmpDir);
  ownFiles.add(created);
  return created;
}

/** Gives back the disk of leases that have been released. */
export function reclaimSpillSpace(): void {
  for (const file of [...commonFiles.values(), ...ownFiles]) if (file.hasLeases) file.shrink();
}

function forgetClosedFiles(): void {
  for (const [tmpDir, { file }] of commonFiles) if (!isHeld(file)) commonFiles.delete(tmpDir);
  for (const each of ownFiles) if (!isHeld(each.file)) ownFiles.delete(each);
}
