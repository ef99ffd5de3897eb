// The paths at which the kernel looks for values in lines of JSON, as a tree of names.

import { MOST_STEPS } from '../../kernel/json-index.js';
import type { FieldPath } from '../../types/field-reads.js';

/** In bytes. */
export const LONGEST_NAME = 128;
const DEEPEST_SHAPE = 8;

/** Each name leads to the names within its value. */
export type PathTree = Map<string, PathTree>;

/**
 * Whether the kernel can find a name by its bytes, and a maker can assign to it. Invalid UTF-8 reads as U+FFFD, and an
 * assignment to `__proto__` calls a setter.
 */
function isFindable(name: string): boolean {
  if (name in Object.prototype || name.includes('\ufffd') || !name.isWellFormed()) return false;
  return Buffer.byteLength(name) <= LONGEST_NAME;
}

/** A path is cut short before a name that cannot be found. A leaf is a value that is wanted whole, the root too. */
export function treeOf(paths: readonly FieldPath[]): PathTree | undefined {
  const cut = paths.map((path) => {
    const length = path.findIndex((name) => !isFindable(name));
    return length < 0 ? path : path.slice(0, length);
  });
  if (cut.some((path) => path.length === 0)) return undefined;
  const tree: PathTree = new Map();
  for (const name of new Set(cut.map((path) => path[0] as string))) {
    const rests = cut.filter((path) => path[0] === name).map((path) => path.slice(1));
    tree.set(name, treeOf(rests) ?? new Map());
  }
  return tree;
}

/** The names that these values have, in an order that fits most. Objects whose names are data, as ids are, stay leaves. */
export function shapeOf(values: readonly unknown[], depth = 0): PathTree {
  const objects = values.filter(
    (value): value is Record<string, unknown> =>
      typeof value === 'object' && value !== null && !Array.isArray(value),
  );
  const names: string[] = [];
  let longest = 0;
  for (const object of objects) {
    const own = Object.keys(object);
    let next = names.length;
    longest = Math.max(longest, own.length);
    if (depth === DEEPEST_SHAPE || longest >= MOST_STEPS || names.length >= MOST_STEPS) return new Map();
    // A new name goes just before the one that follows it here.
    for (const name of own.reverse()) {
      const known = names.indexOf(name);
      if (known < 0) names.splice(next, 0, name);
      else next = known;
    }
  }
  if (names.length > 2 * longest + 8 || !names.every(isFindable)) return new Map();
  const within = (name: string): unknown[] => objects.map((object) => object[name]);
  return new Map(names.map((name) => [name, shapeOf(within(name), depth + 1)]));
}

/** The names of `second` follow those of `first`. */
export function union(first: PathTree, second: PathTree): PathTree {
  const tree = new Map(first);
  for (const [name, within] of second) tree.set(name, union(first.get(name) ?? new Map(), within));
  return tree;
}

/** The root counts too. */
export function stepCount(tree: PathTree): number {
  let count = 1;
  for (const within of tree.values()) count += stepCount(within);
  return count;
}
