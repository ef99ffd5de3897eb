// Carries whatever was thrown from one thread to another: an error's class, name, fields, cause and stack.

import { inspect, types } from 'node:util';
import { messageOf, SpillwayError } from '#core/base';

const CLASSES = {
  SpillwayError,
  AggregateError,
  EvalError,
  RangeError,
  ReferenceError,
  SyntaxError,
  TypeError,
  URIError,
  Error,
};
/** Ends a chain of causes that goes round in a circle. */
const MAX_DEPTH = 8;

interface PackedError {
  /** The nearest class that both threads have. */
  readonly base: keyof typeof CLASSES;
  readonly fields: readonly (readonly [name: string, value: Thrown, isEnumerable: boolean])[];
}

export type Thrown = { readonly value: unknown } | { readonly list: readonly Thrown[] } | PackedError;

/** What a thread answers. Structured clone strips errors of their fields, so failures travel as values too. */
export type Reply = { readonly output: unknown } | { readonly thrown: Thrown };

/** For what `postMessage` throws at a value that structured clone does not take. */
export function explainCloneError(cause: unknown): SpillwayError {
  const reason = messageOf(cause).replace(/\.?$/, '.');
  const remedy = /transfer/i.test(reason)
    ? "List each MessagePort in run's transfer or in job.transfer, and list a typed array by its buffer."
    : 'Pass plain data.';
  const message = `Its input or result cannot cross threads: ${reason} ${remedy}`;
  return new SpillwayError('SPILLWAY_INPUT', message, { cause });
}

export function packThrown(thrown: unknown, depth = 0): Thrown {
  if (depth === MAX_DEPTH) return { value: inspect(thrown, { depth: 0 }) };
  if (isError(thrown)) return packError(thrown, depth);
  if (Array.isArray(thrown) && thrown.some(isError))
    return { list: thrown.map((each) => packThrown(each, depth + 1)) };
  try {
    return { value: structuredClone(thrown) };
  } catch {
    return { value: inspect(thrown) };
  }
}

function isError(value: unknown): value is Error {
  return value instanceof Error || types.isNativeError(value);
}

function packError(error: Error, depth: number): PackedError {
  const names = Object.keys(CLASSES) as (keyof typeof CLASSES)[];
  const base = names.find((name) => error instanceof CLASSES[name]) ?? 'Error';
  // A class of the user's own does not exist on the other side, so its name stands in for it.
  const name = error.name === base ? error.constructor?.name || base : error.name;
  const inherited = 'code' in error ? ['code'] : [];
  const fields = [
    ...new Set(['name', 'message', 'stack', ...inherited, ...Object.getOwnPropertyNames(error)]),
  ];
  return {
    base,
    fields: fields.map((field) => [
      field,
      packThrown(field === 'name' ? name : Reflect.get(error, field), depth + 1),
      Object.prototype.propertyIsEnumerable.call(error, field),
    ]),
  };
}

export function unpackThrown(thrown: Thrown): unknown {
  if ('value' in thrown) return thrown.value;
  if ('list' in thrown) return thrown.list.map(unpackThrown);
  const error: Error = Reflect.construct(Error, [], CLASSES[thrown.base]);
  for (const [name, value, enumerable] of thrown.fields) {
    Object.defineProperty(error, name, {
      value: unpackThrown(value),
      enumerable,
      writable: true,
      configurable: true,
    });
  }
  return error;
}
