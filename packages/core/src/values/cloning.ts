// The way out for values that MessagePack would alter: V8's own serializer, which structuredClone uses too.

import { types } from 'node:util';
import { serialize } from 'node:v8';
import { messageOf, SpillwayError } from '../errors.js';

const CLONEABLE =
  /^\[object (Object|Array|Map|Set|Date|RegExp|Error|ArrayBuffer|Boolean|Number|String|BigInt)\]$/;

/** `isAllowed` is asked about each object that is not of a kind that can be cloned. */
export function serializeExactly(value: unknown, isAllowed = (_: object): boolean => false): Buffer {
  try {
    refuseExotic(value, isAllowed);
    return serialize(value);
  } catch (cause) {
    if (cause instanceof SpillwayError) throw cause;
    const isGenerator = /Generator\]$/.test(Object.prototype.toString.call(value));
    const remedy = isGenerator ? 'Use produce() to get its items.' : 'Store plain data, or give a codec.';
    const message = `This value cannot be stored: ${messageOf(cause).replace(/\.$/, '')}. ${remedy}`;
    throw new SpillwayError('SPILLWAY_INPUT', message, { cause });
  }
}

/** The serializer would turn a URL or a Blob into `{}` without a word. */
function refuseExotic(root: unknown, isAllowed: (object: object) => boolean): void {
  const seen = new Set<unknown>([root]);
  const visit = (each: unknown): void => void (typeof each === 'object' && seen.add(each));
  for (const value of seen) {
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) continue;
    const tag = Object.prototype.toString.call(value);
    if (tag === '[object SwapVec]') throw new Error('it holds a SwapVec, which only run() can return');
    if (!CLONEABLE.test(tag) && !isAllowed(value)) throw new Error(`it holds an ${tag.slice(1, -1)}`);
    if (types.isMap(value)) for (const key of value.keys()) visit(key);
    for (const each of types.isMap(value) || types.isSet(value) ? value.values() : Object.values(value))
      visit(each);
  }
}
