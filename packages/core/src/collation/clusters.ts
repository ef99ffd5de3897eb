// Answers the kernel's questions about a locale. The kernel keeps the answers, and builds the keys.

import type { Address, KernelHost } from '../kernel/exports.js';
import type { Kernel } from '../kernel/kernel.js';
import {
  CLUSTER_HEADER,
  CLUSTER_JOINS,
  KEY_FOLD,
  KEY_GNU_BYTES,
  KEY_GNU_UPPER,
  KEY_NATURAL,
  KEY_OWN_TYPE,
  KEY_TEXT,
} from '../kernel/protocol.js';
import { Collation, readsAccentsBackwards } from './collation.js';
import { Memo } from './memo.js';

/** A longer row of accents is cut. Unicode's stream-safe text has 30 at most. */
const LONGEST_CLUSTER = 64;
/** How many clusters of a locale a thread remembers. */
const REMEMBERED = 50_000;
/** How many locales a thread remembers. */
const LOCALES = 4;
const TEXT_TYPES = [KEY_OWN_TYPE, KEY_TEXT, KEY_FOLD, KEY_NATURAL, KEY_GNU_BYTES, KEY_GNU_UPPER];

interface Learnt {
  readonly collation: Collation;
  readonly clusters: Memo<Buffer>;
}

const locales = new Memo<Learnt>((locale) => {
  const collation = new Collation(locale);
  return { collation, clusters: new Memo((text) => layOut(collation, text), REMEMBERED) };
}, LOCALES);

/** A cluster as ../kernel/protocol.ts describes it. */
function layOut(collation: Collation, text: string): Buffer {
  const { primary, secondary, tertiary } = collation.weigh(text);
  // The kernel turns a whole level round, which puts the numbers of each weight back in their order.
  const accents = secondary.flatMap((weight) => (collation.isBackwards ? weight.toReversed() : weight));
  const isOpen = text.length < LONGEST_CLUSTER && !collation.isClosed(text);
  const lengths = [primary.length, 2 * accents.length, 2 * tertiary.length, isOpen ? 2 * text.length : 0];
  const words = (numbers: number[]): Buffer => Buffer.from(Uint16Array.from(numbers).buffer);
  return Buffer.concat([
    words([...lengths, collation.digitOf(text)]),
    Buffer.from(primary),
    words([...accents, ...tertiary]),
    Buffer.from(isOpen ? text : '', 'utf16le'),
  ]);
}

/** Gives the keys of text that have a locale its order. Returns the function that the kernel will ask. */
export function loadCollations(
  kernel: Kernel,
  keys: readonly { readonly type: number; readonly locale?: string | undefined }[],
  addresses: readonly Address[],
): KernelHost['nextCluster'] {
  const { call } = kernel;
  const tags = keys.map(({ type, locale }, index) => {
    if (locale === undefined || !TEXT_TYPES.includes(type)) return '';
    const ignoresCase = type === KEY_FOLD || type === KEY_GNU_UPPER;
    call.collateKey(addresses[index] as Address, ignoresCase, readsAccentsBackwards(locale));
    return type === KEY_NATURAL ? new Intl.Locale(locale, { numeric: true }).toString() : locale;
  });
  const ofKeys: (Learnt & { placed: Map<string, Address> })[] = [];

  return (key, previous, codePoint) => {
    // Learning a locale takes a moment, which is spared if the key turns out to hold no text.
    ofKeys[key] ??= { ...locales.get(tags[key] as string), placed: new Map() };
    const { collation, clusters, placed } = ofKeys[key];
    const before = previous ? textOf(kernel.bytes, previous) : '';
    const next = String.fromCodePoint(codePoint);
    const joins = before !== '' && collation.continues(before, next);
    const text = joins ? before + next : next;
    let address = placed.get(text);
    if (address === undefined) {
      const cluster = clusters.get(text);
      if (call.makeRoomForCluster(cluster.length)) for (const each of ofKeys) each?.placed.clear();
      address = call.addCluster(cluster.length);
      kernel.bytes.set(cluster, address);
      placed.set(text, address);
    }
    return joins ? address | CLUSTER_JOINS : address;
  };
}

function textOf(bytes: Buffer, cluster: Address): string {
  const length = (index: number): number => bytes.readUInt16LE(cluster + 2 * index);
  const start = cluster + CLUSTER_HEADER + length(0) + length(1) + length(2);
  return bytes.toString('utf16le', start, start + length(3));
}
