// SharedArrayBuffers are freed late, when every thread that has seen one has collected it. So an operation
// takes all its shared memory as one buffer, and hands it on to the next. Pages cost nothing until touched.

import { addressSpaceError, formatSize, GiB, MiB } from '#core/base';

const KEEP_FOR_MS = 1000;
/** Keeps every offset within what Node's Buffer methods take. */
const LARGEST_BUFFER = 2 * GiB - 64;
const ALIGNMENT = 64;
const WORTH_COLLECTING = 32 * MiB;
/** V8 collects when ArrayBuffers have grown by 64 MiB since it last did. */
const BALLAST = 128 * MiB;
/** A collection that is under way already may spare the buffers, so one is not enough. */
const INVITATIONS = 3;
const INVITE_EVERY_MS = 300;

/** The shared memory of one pool that no operation is using. */
export class SpareMemory {
  #buffers: SharedArrayBuffer[] = [];
  /** The bytes of all buffers that have been made since the spare ones were last dropped. */
  #allocated = 0;
  #timer: NodeJS.Timeout | undefined;
  readonly #hasThreads: () => boolean;

  /** While there are threads that may have seen a buffer, dropping it would free nothing. */
  constructor(hasThreads: () => boolean) {
    this.#hasThreads = hasThreads;
  }

  /** Returns one piece for each size, and the function that gives them back. They hold old bytes, not zeros. */
  lend(sizes: readonly number[]): { pieces: Uint8Array[]; giveBack(): void } {
    const lengths = sizes.map((size) => Math.min(Math.floor(size), LARGEST_BUFFER));
    const total = lengths.reduce((sum, length) => sum + aligned(length), 0);
    const groups = total > LARGEST_BUFFER ? lengths.map((length) => [length]) : [lengths];
    const buffers: SharedArrayBuffer[] = [];
    const pieces = groups.flatMap((group) => {
      const buffer = this.#take(group.reduce((sum, length) => sum + aligned(length), 0));
      buffers.push(buffer);
      let end = 0;
      return group.map((length) => {
        end += aligned(length);
        return new Uint8Array(buffer, end - aligned(length), length);
      });
    });
    return { pieces, giveBack: () => this.#keep(buffers) };
  }

  #take(size: number): SharedArrayBuffer {
    const index = this.#buffers.findIndex(({ byteLength }) => byteLength >= size);
    // A spare that is too small makes way for the new buffer, so there are never more than were in use at once.
    const [spare] = this.#buffers.splice(Math.max(index, 0), 1);
    if (spare && index >= 0) return spare;
    this.#allocated += size;
    return allocateShared(size);
  }

  #keep(buffers: readonly SharedArrayBuffer[]): void {
    this.#buffers = [...buffers, ...this.#buffers].sort((a, b) => a.byteLength - b.byteLength);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#expire(), KEEP_FOR_MS).unref();
  }

  #expire(): void {
    if (this.#hasThreads()) this.#timer?.refresh();
    else this.#drop();
  }

  #drop(): void {
    this.#buffers = [];
    if (this.#allocated >= WORTH_COLLECTING) inviteCollection(INVITATIONS);
    this.#allocated = 0;
  }
}

/**
 * V8 does not count shared buffers, so an idle process has no reason to collect them. It does count an ArrayBuffer, and
 * one that is never touched costs no memory. Node has no other way to ask for a collection without a flag or a warning.
 */
function inviteCollection(times: number): void {
  try {
    new ArrayBuffer(BALLAST);
  } catch {
    // V8 has collected before it gave up.
  }
  if (times > 1) setTimeout(inviteCollection, INVITE_EVERY_MS, times - 1).unref();
}

function aligned(length: number): number {
  return Math.ceil(length / ALIGNMENT) * ALIGNMENT;
}

export function allocateShared(size: number): SharedArrayBuffer {
  try {
    return new SharedArrayBuffer(size);
  } catch (cause) {
    throw addressSpaceError(`a shared buffer of ${formatSize(size)}`, cause);
  }
}
