// Inputs and results of jobs cross threads by structured clone. That turns a Buffer into a Uint8Array, so the
// places that hold one are sent along, and mended on arrival.

import { types } from 'node:util';
import { asBuffer, SpillwayError, show } from '#core';

type Holder = Record<string, unknown> | Map<unknown, unknown>;

export interface Cargo<T> {
  readonly root: { value: T };
  /** The clone keeps each holder the same object as it is under `root`. */
  readonly buffers: readonly (readonly [holder: Holder, key: unknown])[];
}

/** piscina ends a thread whose result cannot be cloned, and loses the reason. So the usual ones are looked for. */
const STAYS_HOME = new Set<unknown>([
  'Promise',
  'WeakMap',
  'WeakSet',
  'WeakRef',
  'Generator',
  'AsyncGenerator',
]);

function uncloneable(value: unknown): SpillwayError {
  return new SpillwayError(
    'SPILLWAY_INPUT',
    `${show(value)} cannot cross threads. Pass plain data, and use produce() for a generator.`,
  );
}

export function packCargo<T>(value: T): Cargo<T> {
  const root = { value };
  const buffers: [Holder, unknown][] = [];
  const holders = new Set<Holder>([root]);
  const visit = (holder: Holder, key: unknown, each: unknown): void => {
    if (typeof each === 'function' || typeof each === 'symbol') throw uncloneable(each);
    if (typeof each !== 'object' || each === null) return;
    if (Symbol.toStringTag in each && STAYS_HOME.has(each[Symbol.toStringTag])) throw uncloneable(each);
    if (!ArrayBuffer.isView(each)) holders.add(each as Holder);
    else if (Buffer.isBuffer(each)) buffers.push([holder, key]);
  };
  for (const holder of holders) {
    if (Array.isArray(holder))
      for (let index = 0; index < holder.length; index++) visit(holder, index, holder[index]);
    else if (types.isMap(holder)) for (const [key, each] of holder) visit(holder, key, each);
    else for (const key of Object.keys(holder)) visit(holder, key, (holder as Record<string, unknown>)[key]);
  }
  return { root, buffers };
}

export function unpackCargo<T>({ root, buffers }: Cargo<T>): T {
  for (const [holder, key] of buffers) {
    if (holder instanceof Map) holder.set(key, asBuffer(holder.get(key) as Uint8Array));
    else holder[key as string] = asBuffer(holder[key as string] as Uint8Array);
  }
  return root.value;
}
