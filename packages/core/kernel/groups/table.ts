// A hash table of the groups that have been met since it was last emptied.
//
//   slots    u32 hash, u32 address of an entry; a power of two, at most half full, probed linearly
//   entries  the address of each entry, in the order in which they were made
//   heap     the entries, each followed by its key, and whatever their states refer to

import { commonPrefix, copy } from '../base/bytes';
import { allocate } from '../base/regions';

const SLOT: usize = 8;
const MULTIPLIER: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;
/** Counts of rows are 32 bits wide. */
const MOST_ROWS: u32 = 1 << 30;

@unmanaged
export class Entry {
  keyLength: usize = 0;
  rows: u32 = 0;
  /** The states of the aggregates, and then the labels. Zero in an entry that counts the rows with one value. */
  states: usize = 0;
  labelsLength: usize = 0;
  /** A closed entry takes no more rows. Its group goes on in a new one. */
  isClosed: bool = false;

  get key(): usize {
    return changetype<usize>(this) + ENTRY_SIZE;
  }
}

export const ENTRY_SIZE: usize = 20;

export let isGrouping = false;
/** Whether the table has to be emptied before it takes another row. */
export let isFull = false;
export let entryCount: u32 = 0;
let slots: usize = 0;
let mask: u32 = 0;
let entries: usize = 0;
let mostEntries: u32 = 0;
let heap: usize = 0;
let top: usize = 0;
/** The heap is full at `heapSize`, and has `slack` more for the row that fills it. */
let heapSize: usize = 0;
let slack: usize = 0;
let rows: u32 = 0;
let seed: u64 = 0;

export function resetGroups(): void {
  isGrouping = false;
  isFull = false;
  entryCount = 0;
}

/** `capacity` is a power of two, and more than `entriesPerRow`. */
export function openTable(capacity: u32, entriesPerRow: u32, size: usize, newSeed: u32): void {
  isGrouping = true;
  mask = 2 * capacity - 1;
  mostEntries = capacity - entriesPerRow;
  slots = allocate(capacity * 2 * SLOT);
  entries = allocate(capacity * 4);
  heapSize = size;
  slack = size >> 3;
  heap = allocate(heapSize + slack);
  seed = newSeed;
  emptyTable();
}

export function emptyTable(): void {
  memory.fill(slots, 0, (mask + 1) * SLOT);
  top = heap;
  entryCount = 0;
  rows = 0;
  isFull = false;
}

export function entryAt(index: u32): Entry {
  return changetype<Entry>(load<u32>(entries + index * 4));
}

/** Makes sure that the heap has `size` bytes for the next row. */
export function startRow(size: usize): void {
  if (top + size <= heap + heapSize + slack) return;
  // The entries so far stay where they are, until the table is emptied after this row.
  slack = 2 * size;
  heap = allocate(heapSize + slack);
  top = heap;
  isFull = true;
}

export function endRow(): void {
  if (entryCount > mostEntries || top > heap + heapSize || ++rows === MOST_ROWS) isFull = true;
}

export function take(size: usize): usize {
  const start = top;
  top += (size + 3) & ~3;
  return start;
}

/** Copies bytes into the key that `enter` will look for, from `offset` on. Returns the length so far. */
export function stageKey(offset: usize, start: usize, end: usize): usize {
  copy(top + ENTRY_SIZE + offset, start, end - start);
  return offset + end - start;
}

/** Finds the open entry of the staged key, or makes one with no rows. With `isApart` it always makes one, and closes it. */
export function enter(length: usize, isApart: bool): Entry {
  const key = top + ENTRY_SIZE;
  const hash = hashOf(key, length);
  let slot = slots + (hash & mask) * SLOT;
  for (; load<u32>(slot, 4); slot = slots + ((slot + SLOT - slots) & (mask * SLOT))) {
    if (load<u32>(slot) !== hash) continue;
    const known = changetype<Entry>(load<u32>(slot, 4));
    if (known.keyLength !== length || commonPrefix(known.key, key, 0, length) < length) continue;
    if (!isApart && !known.isClosed) return known;
    break;
  }
  const entry = changetype<Entry>(take(ENTRY_SIZE + length));
  entry.keyLength = length;
  entry.rows = 0;
  entry.states = 0;
  entry.isClosed = isApart;
  store<u32>(slot, hash);
  store<u32>(slot, changetype<u32>(entry), 4);
  store<u32>(entries + entryCount++ * 4, changetype<u32>(entry));
  return entry;
}

function hashOf(at: usize, length: usize): u32 {
  const end = at + length;
  store<u64>(end, 0);
  let hash = seed + length;
  for (; at < end; at += 8) {
    hash = (hash ^ load<u64>(at)) * MULTIPLIER;
    hash ^= hash >> 32;
  }
  return <u32>((hash * MULTIPLIER) >> 32);
}
