// JSON.parse rounds whole numbers past 2^53, such as 64-bit ids. Here they become BigInts instead.

const LEAST_DIGITS = 16;
const LONG_WHOLE_PART = /(?<![\d."])\d{16}/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const LONG_INTEGER = /^-?[1-9]\d{15,37}$/;
/** Marks the strings that stand in for integers. No input can know it. */
const MARK = `${Math.random()}${Math.random()}:`;

/** False if JSON.parse is sure to round no whole number in the text. A long run of digits covers a 16th byte. */
export function hasManyDigits(bytes: Uint8Array, start: number, end: number): boolean {
  const isDigit = (at: number): boolean => ((bytes[at] as number) ^ 0x30) < 10;
  for (let at = start; at < end; at += LEAST_DIGITS) {
    if (!isDigit(at)) continue;
    let first = at;
    let last = at;
    while (first > start && isDigit(first - 1)) first--;
    while (last + 1 < end && isDigit(last + 1)) last++;
    if (last - first + 1 >= LEAST_DIGITS) return true;
  }
  return false;
}

/** Takes valid JSON. Returns undefined if JSON.parse would round no whole number in it. */
export function parseLongIntegers(text: string): unknown {
  if (!LONG_WHOLE_PART.test(text)) return undefined;
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    LONG_INTEGER.test(token) && !Number.isSafeInteger(Number(token)) ? `"${MARK}${token}"` : token,
  );
  if (marked.length === text.length) return undefined;
  return JSON.parse(marked, (_, value) =>
    typeof value === 'string' && value.startsWith(MARK) ? BigInt(value.slice(MARK.length)) : value,
  );
}

export function parseExactly(text: string): unknown {
  return parseLongIntegers(text) ?? JSON.parse(text);
}
