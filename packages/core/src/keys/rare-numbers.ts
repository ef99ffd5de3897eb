// Respells numbers for the kernel, which knows decimal digits, and currencies of one short word.

/** It says nothing about the decimal mark, whereas `$` and `£` suggest a point. */
const ANY_CURRENCY = '¤';
/** `K`, `M`, `B` and `L` are left out, since they also stand for thousands, millions, billions and lakhs. */
const LOCAL_SIGNS = new Set(
  `kr Kr Nkr Dkr Skr zł zl Kč Ft lei Lei лв руб р грн сом ден дин din kn KM TL Fr SFr sFr Rs Re Rp RM RMB Ksh KSh Tk Bs Gs
  FCFA CFA CFPF Cg S/ B/ R đ 円 元 원 บาท रु ש״ח د.إ ر.س ج.م ريال euro euros Euro Euros dollar dollars`.split(
    /\s+/,
  ),
);
/** The letters that tell one dollar, pound or yen from another, apart from those of a country. */
const SIGN_LETTERS = new Set(['', 'A', 'C', 'E', 'N', 'R', 'S', 'U', 'NT', 'RD', 'EC', 'Mex']);
/**
 * Signs and brackets, a currency, the digits, a dash for no cents, a currency, and signs and brackets again. A point
 * after a letter closes an abbreviation: `Rs.500` is five hundred.
 */
const AMOUNT =
  /^([-+( ]*)([^\d+(-]*?)([-+( ]*(?:(?<!\p{L})[.,])?\d(?:[\d.,'’ ]*\d)?)(?:([.,:](?:--?|—))|(-))?([^\d)-]*)([-) ]*)$/u;

let codes: Set<string> | undefined;
let countries: Set<string> | undefined;
let words: Set<string> | undefined;

/** Whether the word can be the first in a number: a part of a currency's name, an exponent, or hexadecimal digits. */
export function isNumberWord(word: string): boolean {
  words ??= new Set([...LOCAL_SIGNS].join(' ').match(/[a-z]+/gi));
  return /^(x[a-f]*|[def])$/i.test(word) || words.has(word) || isCurrency(`${word}$`);
}

export function respellNumber(text: string): string {
  if (/^0x[\da-f]+$/i.test(text)) return String(BigInt(text));
  return (
    respellAmount(text) ??
    text
      .replace('∞', 'inf')
      // The exponents of Fortran and of print, and Turkish percentages.
      .replace(/(?<=\d)(?:D(?=[+-])| ?[×x] ?10\^)/, 'e')
      .replace(/^(-?)%(.+)/, '$1$2%')
  );
}

function respellAmount(text: string): string | undefined {
  const [, opening, before = '', digits, noCents, minus = '', after = '', closing] = AMOUNT.exec(text) ?? [];
  const names = [before.trim(), after.trim()].filter(Boolean);
  if (digits === undefined || !names.every(isCurrency)) return undefined;
  // `12,-` is twelve with no cents.
  const cents = noCents && noCents[0] !== ':' ? `${noCents[0]}00` : '';
  const sign = names.length === 0 ? '' : (names.join('').match(/^[$£]$/)?.[0] ?? ANY_CURRENCY);
  return `${opening}${sign}${digits}${cents}${minus}${closing}`;
}

/** A code, a local sign, or a currency symbol with letters beside it: `USD`, `kr.`, `R$`, `$ US`, `CAD $`. */
export function isCurrency(name: string): boolean {
  if (!/[\p{L}\p{Sc}]/u.test(name)) return false;
  codes ??= new Set(Intl.supportedValuesOf('currency'));
  countries ??= new Set(Array.from(codes, (code) => code.slice(0, 2)));
  const letters = name.replace(/^\p{Sc} ?| ?\p{Sc}$/u, '');
  if (codes.has(letters)) return true;
  return letters === name
    ? LOCAL_SIGNS.has(name.replace(/\.$|^F (?=CFA)/, ''))
    : SIGN_LETTERS.has(letters) || countries.has(letters);
}
