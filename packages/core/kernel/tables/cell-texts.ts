// Gathers the text of some cells, so that the host can make one string of it and slice that.

import {
  MAY_EXCEED_ASCII,
  NOT_GATHERED,
  ROW_BOUNDS,
  ROW_CELLS,
  ROW_FLAGS,
} from '../../src/kernel/cell-index';
import { copy } from '../base/bytes';
import { cellEnd, cellText, openRow } from '../formats/csv-fields';
import { isAscii } from '../keys/cell';
import { BOUND, rowWord } from './cell-index';

/** The columns to gather, as ascending u32. Without a list, all are gathered. */
let columns: usize = 0;
let columnCount: u32 = 0;

export function chooseColumns(list: usize, count: u32): void {
  columns = list;
  columnCount = list ? count : u32.MAX_VALUE;
}

/**
 * Gathers the cells of the rows whose u32 numbers stand at `rows` into `size` bytes at `text`, and returns their length.
 * `ends` gets a zero and then a word for each cell: twice the offset of its end, plus NOT_GATHERED if it is not ASCII
 * or has no room. Each row's number is replaced by the place of the word before its first cell's, in words.
 */
export function gatherCells(rows: usize, count: usize, ends: usize, text: usize, size: usize): usize {
  let length: usize = 0;
  store<u32>(ends, 0);
  for (const last = rows + count * 4; rows < last; rows += 4) {
    const row = load<u32>(rows);
    const first = rowWord(row, ROW_BOUNDS) * BOUND;
    const cells = rowWord(row, ROW_CELLS);
    const flags = rowWord(row, ROW_FLAGS);
    store<u32>(rows, ends / 4);
    if (flags) openRow(load<u32>(first) + 1);
    for (let index: u32 = 0; index < columnCount; index++) {
      const column = columns ? load<u32>(columns + index * 4) : index;
      if (column >= cells) break;
      let start: usize = load<u32>(first + column * BOUND) + 1;
      let end: usize = load<u32>(first + column * BOUND, BOUND);
      if (flags) {
        start = cellText(start, end);
        end = cellEnd;
      }
      const isLeft = end - start > size - length || (flags & MAY_EXCEED_ASCII && !isAscii(start, end));
      if (!isLeft) {
        inline.always(copy(text + length, start, end - start));
        length += end - start;
      }
      ends += 4;
      store<u32>(ends, length * 2 + (isLeft ? NOT_GATHERED : 0));
    }
  }
  return length;
}
