// Says which cells of a written table need quotes, and which an apostrophe before them.

import type { Kernel } from '../../kernel/kernel.js';
import { CELL_ESCAPED, CELL_QUOTED, CELL_UNDECIDED } from '../../kernel/protocol.js';
import { isFormula } from './formulas.js';

export interface CellRules {
  readonly delimiter: string;
  /** Whether text that a spreadsheet would run gets a leading apostrophe. */
  readonly escapesFormulas: boolean;
}

/** A cell that starts so is quoted, lest a reader take it for padding, a comment, other quoting or a byte order mark. */
const DOUBTFUL_START = /^[ #'\ufeff]/;

/** By its first byte, what a cell needs beyond RFC 4180: nothing, CELL_QUOTED or CELL_UNDECIDED. The kernel takes digits and the bytes from `A` to DEL to need nothing. */
export function needsByFirstByte({ escapesFormulas }: CellRules): Uint8Array {
  const needs = new Uint8Array(256);
  for (const byte of Buffer.from(" #'")) needs[byte] = CELL_QUOTED;
  // The first byte of a byte order mark, and of each full-width sign.
  needs[0xef] = CELL_UNDECIDED;
  if (!escapesFormulas) return needs;
  for (const byte of Buffer.from('=+-@')) needs[byte] = CELL_UNDECIDED;
  // Blanks and control characters may stand before a formula's sign.
  return needs.fill(CELL_UNDECIDED, 0, 0x21);
}

/** Returns CELL_QUOTED, CELL_ESCAPED, both or neither. */
export function cellNeeds(text: string, { delimiter, escapesFormulas }: CellRules): number {
  const isEscaped = escapesFormulas && isFormula(text);
  const hasDelimiter = text.includes(delimiter) || (isEscaped && delimiter === "'");
  const isQuoted = hasDelimiter || DOUBTFUL_START.test(text) || /["\r\n]/.test(text);
  return (isQuoted ? CELL_QUOTED : 0) | (isEscaped ? CELL_ESCAPED : 0);
}

/** Has a kernel write its cells by these rules. */
export function loadCellRules(kernel: Kernel, rules: CellRules, onFormula: () => void): void {
  kernel.bytes.set(needsByFirstByte(rules), kernel.call.setOutputTable(rules.delimiter.charCodeAt(0)));
  kernel.host.cellNeeds = (start, end) => {
    const needs = cellNeeds(kernel.bytes.toString('utf8', start, end), rules);
    if (needs & CELL_ESCAPED) onFormula();
    return needs;
  };
}
