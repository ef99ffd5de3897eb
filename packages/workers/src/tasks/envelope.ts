// Inputs and results of jobs cross threads by structured clone. That turns a Buffer into a Uint8Array and a SwapVec
// into `{}`, so the places that hold one are sent along, and mended on arrival.

import { types } from 'node:util';
import { asBuffer, messageOf, SpillwayError, show } from '#core/base';
import {
  listOf,
  receiveList,
  releaseList,
  type SharedList,
  type SwapVec,
  shareList,
  vecOf,
} from '#core/collections';
import { warnOfWastedCopy } from './wasted-copy.js';

type Holder = Record<string, unknown> | Map<unknown, unknown>;
/**
 * A property or an entry within a value. Structured clone keeps identity, so a holder that is sent along still is the
 * object inside the value.
 */
type EnvelopePlace = readonly [holder: Holder, key: unknown];

export interface Envelope<T> {
  readonly root: { value: T };
  readonly buffers: readonly EnvelopePlace[];
  /** Each vector keeps its files open until the envelope is released, or unpacked with `adopts`. */
  readonly vecs: readonly { readonly place: EnvelopePlace; readonly list: SharedList }[];
}

/** These are refused before sending: structured clone fails at some, and turns Spillway's classes into empty objects. */
const UNCLONEABLE_CLASSES =
  /^(Promise|URL(SearchParams)?|Weak(Map|Set|Ref)|(Async)?Generator|Swap(Queue|Map|per|Ref|Buffer)|Byte(Queue|Reader)|SegmentedReader|FileArray)$/;

function survey<T>(
  value: T,
  moved: readonly unknown[] = [],
): Omit<Envelope<T>, 'vecs'> & { vecPlaces: EnvelopePlace[] } {
  const root = { value };
  const buffers: EnvelopePlace[] = [];
  const vecPlaces: EnvelopePlace[] = [];
  const holders = new Set<Holder>([root]);
  const views: ArrayBufferView[] = [];
  const visit = (holder: Holder, key: unknown, each: unknown): void => {
    if (typeof each === 'function' || typeof each === 'symbol') throw uncloneable(each);
    if (typeof each !== 'object' || each === null) return;
    const tag = (each as { [Symbol.toStringTag]?: string })[Symbol.toStringTag];
    if (tag === 'SwapVec') vecPlaces.push([holder, key]);
    else if (tag && UNCLONEABLE_CLASSES.test(tag)) throw uncloneable(each);
    else if (!ArrayBuffer.isView(each)) holders.add(each as Holder);
    else views.push(each);
    if (Buffer.isBuffer(each)) buffers.push([holder, key]);
  };
  for (const holder of holders) {
    if (Array.isArray(holder))
      for (let index = 0; index < holder.length; index++) visit(holder, index, holder[index]);
    else if (types.isMap(holder)) for (const [key, each] of holder) visit(holder, key, each);
    else for (const key of Object.keys(holder)) visit(holder, key, (holder as Record<string, unknown>)[key]);
  }
  warnOfWastedCopy(views, moved.length > 0 ? new Set([...holders, ...moved]) : holders);
  return { root, buffers, vecPlaces };
}

/** A copy that later changes to the value do not reach. Vectors stay the same objects. */
export function snapshot<T>(value: T): T {
  const isPrimitive = (each: unknown): boolean => typeof each !== 'object' || each === null;
  if (isPrimitive(value)) return value;
  if (Object.getPrototypeOf(value) === Object.prototype && Object.values(value as object).every(isPrimitive))
    return { ...value };
  try {
    const original = survey(value);
    const { root, buffers, vecPlaces } = structuredClone(original);
    for (const [index, place] of vecPlaces.entries())
      replace(place, valueAt(original.vecPlaces[index] as EnvelopePlace));
    return unpackEnvelope({ root, buffers, vecs: [] }, false);
  } catch {
    // It fails again when it is sent, where the error can name its job.
    return value;
  }
}

/** Packs a copy of a value, to be sent any number of times and never released. */
export function packCopy<T>(value: T): Envelope<T> {
  const { root, buffers, vecPlaces } = survey(value);
  if (vecPlaces.length > 0)
    throw new SpillwayError('SPILLWAY_INPUT', "A task's data cannot hold a SwapVec. Pass it in the input.");
  try {
    return structuredClone({ root, buffers, vecs: [] });
  } catch (cause) {
    const message = `A task's data cannot cross threads: ${messageOf(cause)} Pass plain data, or make it in setup.`;
    throw new SpillwayError('SPILLWAY_INPUT', message, { cause });
  }
}

/** `moved` lists what the message transfers. */
export function packEnvelope<T>(value: T, moved?: readonly unknown[]): Envelope<T> {
  const { root, buffers, vecPlaces } = survey(value, moved);
  const vecs: Envelope<T>['vecs'][number][] = [];
  try {
    for (const place of vecPlaces) vecs.push({ place, list: shareList(listOf(valueAt(place) as SwapVec)) });
  } catch (error) {
    releaseEnvelope({ root, buffers, vecs });
    throw error;
  }
  return { root, buffers, vecs };
}

export function unpackEnvelope<T>({ root, buffers, vecs }: Envelope<T>, adopts: boolean): T {
  for (const place of buffers) replace(place, asBuffer(valueAt(place) as Uint8Array));
  for (const { place, list } of vecs) replace(place, vecOf(receiveList(list, adopts)));
  return root.value;
}

export function releaseEnvelope({ vecs }: Envelope<unknown>): void {
  for (const { list } of vecs) releaseList(list);
}

/** The vectors themselves, in an envelope that has been packed or unpacked in this thread. */
export function vecsIn(packed: Packed): SwapVec[] {
  return isEnvelope(packed) ? packed.vecs.map(({ place }) => valueAt(place) as SwapVec) : [];
}

/** The shortest message for one value: a primitive as it is, an object with nothing to mend in an array, or an envelope. */
export type Packed = string | number | bigint | boolean | undefined | [value: unknown] | Envelope<unknown>;

export function packValue(value: unknown, moved?: readonly unknown[]): Packed {
  if (typeof value !== 'object' && typeof value !== 'function' && typeof value !== 'symbol')
    return value as Packed;
  const envelope = packEnvelope(value, moved);
  return envelope.buffers.length + envelope.vecs.length > 0 ? envelope : [value];
}

export function unpackValue(packed: Packed, adopts: boolean): unknown {
  if (isEnvelope(packed)) return unpackEnvelope(packed, adopts);
  return Array.isArray(packed) ? packed[0] : packed;
}

export function releaseValue(packed: Packed): void {
  if (isEnvelope(packed)) releaseEnvelope(packed);
}

function isEnvelope(packed: Packed): packed is Envelope<unknown> {
  return typeof packed === 'object' && !Array.isArray(packed);
}

/** Whether a value holds a SharedArrayBuffer or a view of one, which only a message keeps shared. */
export function holdsSharedMemory(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  let seen: Set<object> | undefined;
  const visit = (holder: object): boolean => {
    if (ArrayBuffer.isView(holder)) return holder.buffer instanceof SharedArrayBuffer;
    if (holder instanceof SharedArrayBuffer) return true;
    const isCollection = Array.isArray(holder) || holder instanceof Map || holder instanceof Set;
    for (const each of isCollection ? holder.values() : Object.values(holder)) {
      if (typeof each !== 'object' || each === null) continue;
      seen ??= new Set();
      seen.add(each);
    }
    return false;
  };
  if (visit(value)) return true;
  for (const holder of seen ?? []) if (visit(holder)) return true;
  return false;
}

function valueAt([holder, key]: EnvelopePlace): unknown {
  return types.isMap(holder) ? holder.get(key) : (holder as Record<string, unknown>)[key as string];
}

function replace([holder, key]: EnvelopePlace, value: unknown): void {
  if (holder instanceof Map) holder.set(key, value);
  else holder[key as string] = value;
}

function uncloneable(value: unknown): SpillwayError {
  return new SpillwayError(
    'SPILLWAY_INPUT',
    `${show(value)} cannot cross threads. Pass plain data, a SwapVec or what a FileArray's share() gives, and use produce() for a generator.`,
  );
}
