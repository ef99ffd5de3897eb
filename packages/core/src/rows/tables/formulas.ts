// Tells which cells a spreadsheet would compute, instead of showing them.

/** A spreadsheet passes over blanks and control characters, and may take full-width signs for the usual ones. */
const SIGN = /^[\0- \ufeff]*([=+\-@＝＋－＠])\s*/;
const OPERATOR = /[+\-*/^&=<>(|!]/;
/** A reference to a cell, or the name of a range or a function. */
const NAME = /^['"$_[{\\]*\p{L}/u;
const EXPONENT = /(?<=[\d.]e)[+-](?=\d+$)/i;
const NOT_FINITE = /^(?:inf|infinity|nan)$/i;
/** At least seven digits in groups, and perhaps an extension. */
const PHONE_NUMBER = /^(?:[ ()./-]*\d){7,20}(?: *(?:x|ext\.?) *\d+)?$/i;
/** ISO 8601 gives a sign to the years before 0 and after 9999. */
const FAR_DATE = /^\d{6}-\d\d-\d\d(?:T[\d:.]+Z?)?$/;
/** Dashes and the like stand for a missing value, or draw a line. */
const ONLY_SIGNS = /^[\s+\-/]*$/;
/** Handles and the names of packages have `-` and `/`, so after `@` those count only next to a reference. */
const AFTER_AT = /[+*^&=<>(|!]|^\$?[a-z]{1,3}\$?\d+ *[-/]/i;

export function isFormula(text: string): boolean {
  const match = SIGN.exec(text);
  if (!match) return false;
  const sign = match[1]?.normalize('NFKC');
  const rest = text.slice(match[0].length).trimEnd();
  if (sign === '=') return true;
  if (sign === '@') return AFTER_AT.test(rest);
  if (NAME.test(rest)) return !NOT_FINITE.test(rest);
  if (!OPERATOR.test(rest) || ONLY_SIGNS.test(rest) || FAR_DATE.test(rest)) return false;
  return OPERATOR.test(rest.replace(EXPONENT, '')) && !(sign === '+' && PHONE_NUMBER.test(rest));
}
