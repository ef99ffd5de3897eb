// Where a merge stands in each of its sources: the address of the current record, and the end of its block.

import { allocate } from '../base/regions';

export let sources: u32 = 0;
let cursors: usize = 0;

export function openCursors(sourceCount: u32): void {
  sources = sourceCount;
  cursors = allocate(sourceCount * 8);
}

/** Gives a source its next records. An empty range ends the source. */
export function setCursor(source: u32, start: usize, end: usize): void {
  moveCursor(source, start);
  store<u32>(cursors + source * 8, <u32>end, 4);
}

export function moveCursor(source: u32, position: usize): void {
  store<u32>(cursors + source * 8, <u32>position);
}

export function cursorPosition(source: u32): usize {
  return load<u32>(cursors + source * 8);
}

export function cursorEnd(source: u32): usize {
  return load<u32>(cursors + source * 8, 4);
}
