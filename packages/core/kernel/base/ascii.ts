// ASCII codes, and tests for digits, letters, blanks and words in the kernel's memory.

export const TAB: u32 = 0x09;
export const LF: u32 = 0x0a;
export const CR: u32 = 0x0d;
export const SPACE: u32 = 0x20;
export const QUOTE: u32 = 0x22;
export const DOLLAR: u32 = 0x24;
export const PERCENT: u32 = 0x25;
export const APOSTROPHE: u32 = 0x27;
export const OPEN_PAREN: u32 = 0x28;
export const CLOSE_PAREN: u32 = 0x29;
export const PLUS: u32 = 0x2b;
export const COMMA: u32 = 0x2c;
export const MINUS: u32 = 0x2d;
export const POINT: u32 = 0x2e;
export const SLASH: u32 = 0x2f;
export const ZERO: u32 = 0x30;
export const COLON: u32 = 0x3a;
export const OPEN_BRACKET: u32 = 0x5b;
export const BACKSLASH: u32 = 0x5c;
export const CLOSE_BRACKET: u32 = 0x5d;
export const LETTER_A: u32 = 0x61;
export const LETTER_E: u32 = 0x65;
export const OPEN_BRACE: u32 = 0x7b;
export const CLOSE_BRACE: u32 = 0x7d;
/** Set in a lower-case letter, clear in its capital. */
export const CASE_BIT: u32 = 0x20;

export function byteAt(at: usize): u32 {
  return load<u8>(at);
}

export function isDigit(byte: u32): bool {
  return byte - ZERO < 10;
}

export function isLetter(byte: u32): bool {
  return (byte | CASE_BIT) - LETTER_A < 26;
}

/** A blank as GNU sort has it: a line feed counts, which matters when records end in NUL. */
export function isBlank(byte: u32): bool {
  return byte === SPACE || byte === TAB || byte === LF;
}

export function skipBlanks(at: usize, end: usize): usize {
  while (at < end && isBlank(byteAt(at))) at++;
  return at;
}

export function skipDigits(at: usize, end: usize): usize {
  while (at < end) {
    const values = i8x16.sub(v128.load(at), i8x16.splat(<i8>ZERO));
    const others = i8x16.bitmask(i8x16.gt_u(values, i8x16.splat(9)));
    at = min<usize>(at + ctz(others | 0x10000), end);
    if (others) break;
  }
  return at;
}

/** Whether the bytes from `start` to `end` spell the beginning of a lower-case `word`, in any case. */
export function begins(word: string, start: usize, end: usize): bool {
  if (<i32>(end - start) > word.length) return false;
  for (let at = start; at < end; at++) {
    if ((byteAt(at) | CASE_BIT) !== <u32>word.charCodeAt(<i32>(at - start))) return false;
  }
  return true;
}

export function spells(word: string, start: usize, end: usize): bool {
  return <i32>(end - start) === word.length && begins(word, start, end);
}
