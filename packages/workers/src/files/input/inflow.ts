import { copyShared, NO_BYTES } from '#core/base';

/** Bytes that can be read only once. */
export interface Inflow {
  /** Fills `target`, which may be shared memory, unless the bytes end first. Returns how many it got. */
  fill(target: Uint8Array): Promise<number>;
}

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
  return {
    async fill(target) {
      let count = 0;
      while (count < target.length) {
        if (rest.length === 0) {
          const next = await iterator.next();
          // By then the target may belong to another operation.
          signal?.throwIfAborted();
          if (next.done) break;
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
