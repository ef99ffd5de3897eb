// JSON.parse rounds whole numbers past 2^53, such as 64-bit ids. Here they become BigInts instead.

/** V8 finds this quickly, and most text has none. */
const MANY_DIGITS = /\d{16}/;
const LONG_WHOLE_PART = /(?<![\d."])\d{16}/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const LONG_INTEGER = /^-?[1-9]\d{15,37}$/;
/** Marks the strings that stand in for integers. No input can know it. */
const MARK = `${Math.random()}${Math.random()}:`;

/** False if JSON.parse is sure to round no whole number in the text. */
export function mayHaveLongInteger(text: string): boolean {
  return MANY_DIGITS.test(text) && LONG_WHOLE_PART.test(text);
}

/** Takes valid JSON. Returns undefined if JSON.parse would round no whole number in it. */
export function parseLongIntegers(text: string): unknown {
  if (!mayHaveLongInteger(text)) return undefined;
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
