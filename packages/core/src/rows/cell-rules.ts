// Says which cells of a written table need quotes, and which an apostrophe before them.

import { CELL_ESCAPED, CELL_QUOTED } from '../kernel/protocol.js';
import { isFormula } from './formulas.js';

export interface CellRules {
  readonly delimiter: string;
  /** Whether text that a spreadsheet would run gets a leading apostrophe. */
  readonly escapesFormulas: boolean;
}

/** A cell that starts so is quoted, lest a reader take it for padding, a comment, other quoting or a byte order mark. */
const DOUBTFUL_START = /^[ #'\ufeff]/;

/**
 * Has a 1 for each byte that a formula or a doubtful start may begin with. Any other cell needs only what RFC 4180 asks
 * for. 0xef is the first byte of a byte order mark, and of each full-width sign.
 */
export const ODD_STARTS = new Uint8Array(256).fill(1, 0, 0x20);
for (const character of " #'=+-@\xef") ODD_STARTS[character.charCodeAt(0)] = 1;

/** Returns CELL_QUOTED, CELL_ESCAPED, both or neither. */
export function cellNeeds(text: string, { delimiter, escapesFormulas }: CellRules): number {
  const isEscaped = escapesFormulas && isFormula(text);
  const hasDelimiter = text.includes(delimiter) || (isEscaped && delimiter === "'");
  const isQuoted = hasDelimiter || DOUBTFUL_START.test(text) || /["\r\n]/.test(text);
  return (isQuoted ? CELL_QUOTED : 0) | (isEscaped ? CELL_ESCAPED : 0);
}
