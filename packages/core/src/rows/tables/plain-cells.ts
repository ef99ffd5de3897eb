// The cells that most tables consist of, which are written as they are. The caller makes sure that there is room.

import { unitAt } from '../../base/code-units.js';

const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];

/** Returns the text's end, or -1 if it has a character beyond ASCII or one that is marked in `marks`. */
export function putPlainText(bytes: Uint8Array, start: number, text: string, marks: Uint8Array): number {
  const { length } = text;
  for (let index = 0; index < length; index++) {
    const unit = unitAt(text, index);
    if (unit > 0x7f || marks[unit] !== 0) return -1;
    bytes[start + index] = unit;
  }
  return start + length;
}

/** These are common and no formulas, so they are spared a closer look. */
export function isNegativeNumber(bytes: Uint8Array, start: number, end: number): boolean {
  if (bytes[start] !== MINUS) return false;
  let at = start + 1;
  while (at < end && (bytes[at] === POINT || ((bytes[at] as number) - ZERO) >>> 0 < 10)) at++;
  return at === end;
}
