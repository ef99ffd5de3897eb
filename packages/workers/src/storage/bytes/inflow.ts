import { copyShared, NO_BYTES } from '#core/base';

/** Bytes that can be read only once. */
export interface Inflow {
  /**
   * Fills `target`, which may be shared memory, unless the bytes end first. Returns how many it got. Given `onPause`, it
   * may also stop because bytes are slow to come, and then calls that.
   */
  fill(target: Uint8Array, onPause?: () => void): Promise<number>;
}

/** How long a fill that may pause waits for its bytes. */
const PATIENCE_MS = 100;

/** An input that puts its bytes where they are wanted, which saves the copy that a stream needs. */
export class DirectInput implements Inflow {
  readonly name: string;
  readonly fill: Inflow['fill'];

  constructor(name: string, fill: Inflow['fill']) {
    this.name = name;
    this.fill = fill;
  }
}

/** A piece has to stay as it is until the next is asked for. */
export function inflowOf(pieces: AsyncIterable<Uint8Array>, signal?: AbortSignal): Inflow {
  const iterator = pieces[Symbol.asyncIterator]();
  let rest = NO_BYTES;
  /** The piece that a fill has given up waiting for. The next does not wait for it again. */
  let overdue: Promise<IteratorResult<Uint8Array>> | undefined;
  return {
    async fill(target, onPause) {
      const deadline = onPause && performance.now() + PATIENCE_MS;
      let count = 0;
      while (count < target.length) {
        if (rest.length === 0) {
          const asked = overdue ?? iterator.next();
          const next = await (deadline ? within(asked, overdue ? 0 : deadline - performance.now()) : asked);
          overdue = next ? undefined : asked;
          // By then the target may belong to another operation.
          signal?.throwIfAborted();
          if (!next) onPause?.();
          if (!next || next.done) break;
          rest = next.value;
        }
        const part = rest.subarray(0, target.length - count);
        copyShared(part, target.subarray(count));
        rest = rest.subarray(part.length);
        count += part.length;
      }
      return count;
    },
  };
}

/** Gives undefined if the promise has not settled in time. */
function within<T>(promise: Promise<T>, milliseconds: number): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, Math.max(0, milliseconds), undefined);
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
