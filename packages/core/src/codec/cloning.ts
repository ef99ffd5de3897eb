// The fallback for values that MessagePack would alter: the clone format, which keeps what structuredClone keeps.

import { ByteWriter } from '../base/byte-writer.js';
import { messageOf, SpillwayError } from '../base/errors.js';
import { KiB } from '../base/options.js';
import { CloneWriter } from './clone-writer.js';

const allowNone = (_: object): boolean => false;

/** `isAllowed` is asked about each object that is not of a kind that can be cloned. */
export function serializeExactly(value: unknown, isAllowed = allowNone): Buffer {
  const out = new ByteWriter(KiB);
  serializeInto(out, value, isAllowed);
  return out.content;
}

/** Appends the value to `out`. If it is refused, a part of it may have been written. */
export function serializeInto(out: ByteWriter, value: unknown, isAllowed = allowNone): void {
  try {
    new CloneWriter(out, isAllowed).write(value);
  } catch (cause) {
    if (cause instanceof SpillwayError) throw cause;
    const isGenerator = /Generator\]$/.test(Object.prototype.toString.call(value));
    const remedy = isGenerator ? 'Use produce() to get its items.' : 'Store plain data, or give a codec.';
    const message = `This value cannot be stored: ${messageOf(cause).replace(/\.$/, '')}. ${remedy}`;
    throw new SpillwayError('SPILLWAY_INPUT', message, { cause });
  }
}
