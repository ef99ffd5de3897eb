// Brings the digits and signs of other scripts to ASCII. NFKC would not do: it reads `5²` as 52.

const DIGIT = /\p{Nd}/u;
const DIRECTION_MARKS = /[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]/g;
const FULLWIDTH_OFFSET = 0xfee0;
const SIGNS: Readonly<Record<string, string>> = {
  '٫': '.',
  '٬': "'",
  '٪': '%',
  '،': ',',
  '−': '-',
  '–': '-',
  '‑': '-',
};

export function plainText(text: string): string {
  if (!/[^ -~]/.test(text)) return text;
  return text
    .replace(DIRECTION_MARKS, '')
    .replace(/[！-～]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - FULLWIDTH_OFFSET))
    .replace(/(?![0-9])\p{Nd}/gu, valueOfDigit)
    .replace(/[٫٬٪،−–‑]/g, (sign) => SIGNS[sign] as string)
    .replace(/\s/g, ' ')
    .trim();
}

/** Unicode lays out every set of digits from zero to nine, and some sets follow each other directly. */
function valueOfDigit(digit: string): string {
  const codePoint = digit.codePointAt(0) as number;
  let first = codePoint;
  while (DIGIT.test(String.fromCodePoint(first - 1))) first--;
  return String((codePoint - first) % 10);
}
