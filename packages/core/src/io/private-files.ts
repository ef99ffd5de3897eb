// The files that only one worker thread knows of. Node closes none of a thread's descriptors when it ends, because other
// threads go on reading its spill files. So each thread lists its private files in shared memory, and the thread that
// started it discards what is still listed at its end.
//
// A descriptor is listed only while it is surely open. Its number is given out again once it is closed, so closing it a
// second time would hit some other file.

/** A thread has three at most: a file of `writeParts`, the rows of a large key, and one that it creates or reads. */
const MOST_FILES = 3;
/** Linux opens no longer path. */
const LONGEST_PATH = 4096;
const NO_FILE = -1;

/** All three are shared memory. */
export interface PrivateFiles {
  readonly descriptors: Int32Array;
  /** The path of a spill file that has not lost its name yet. */
  readonly path: Uint8Array;
  readonly pathLength: Int32Array;
}

/** This thread's list. The main thread has none, as its files are closed with the process. */
let own: PrivateFiles | undefined;

export function createPrivateFiles(): PrivateFiles {
  return {
    descriptors: new Int32Array(new SharedArrayBuffer(4 * MOST_FILES)).fill(NO_FILE),
    path: new Uint8Array(new SharedArrayBuffer(LONGEST_PATH)),
    pathLength: new Int32Array(new SharedArrayBuffer(4)),
  };
}

export function usePrivateFiles(list: PrivateFiles | undefined): void {
  own = list;
}

export function listDescriptor(fd: number): void {
  replaceDescriptor(NO_FILE, fd);
}

/** Call it before the descriptor is closed, or made known to another thread. */
export function unlistDescriptor(fd: number): void {
  replaceDescriptor(fd, NO_FILE);
}

export function listPath(path: string): void {
  if (own && Buffer.byteLength(path) <= LONGEST_PATH)
    own.pathLength[0] = Buffer.from(own.path.buffer).write(path);
}

export function unlistPath(): void {
  own?.pathLength.fill(0);
}

/** What a thread that has ended left behind. */
export function stillListed(list: PrivateFiles): { descriptors: number[]; path: string } {
  return {
    descriptors: [...list.descriptors].filter((fd) => fd !== NO_FILE),
    path: Buffer.from(list.path.buffer).toString('utf8', 0, list.pathLength[0]),
  };
}

function replaceDescriptor(old: number, fd: number): void {
  const index = own?.descriptors.indexOf(old) ?? -1;
  if (own && index >= 0) own.descriptors[index] = fd;
}
