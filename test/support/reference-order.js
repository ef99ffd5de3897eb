// The documented order of keys, written the plain way. A value that is undefined is missing.

export const byCodePoint = (a, b) => {
  const [left, right] = [a, b].map((text) => Array.from(text, (character) => character.codePointAt(0)));
  const index = left.findIndex((point, at) => point !== right[at]);
  return index < 0 || index >= right.length ? left.length - right.length : left[index] - right[index];
};

const sign = (a, b) => (a < b ? -1 : a > b ? 1 : 0);

function naturally(a, b) {
  const [left, right] = [a, b].map((text) => text.match(/\d+|\D/gu) ?? []);
  const isNumber = (token) => /^\d/.test(token);
  for (let at = 0; at < Math.min(left.length, right.length); at++) {
    const [x, y] = [left[at], right[at]];
    const order = isNumber(x) && isNumber(y) ? sign(BigInt(x), BigInt(y)) : byCodePoint(x, y);
    if (order !== 0) return order;
  }
  return left.length - right.length;
}

const fold = (text) =>
  Array.from(text, (letter) => (letter === 'ß' ? letter : letter.toUpperCase().toLowerCase())).join('');

/** Reads a plain decimal as an exact fraction, scaled by 10^500. */
export function exactDecimal(text) {
  const [, minus, whole, fraction = '', exponent = '0'] =
    /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text.trim()) ?? [];
  if (!whole && !fraction) return undefined;
  return (
    BigInt(whole + fraction) *
    10n ** BigInt(500 + Number(exponent) - fraction.length) *
    (minus === '-' ? -1n : 1n)
  );
}

export const TYPES = {
  text: { read: (text) => text || undefined, compare: byCodePoint },
  fold: { read: (text) => fold(text) || undefined, compare: byCodePoint },
  natural: { read: (text) => text || undefined, compare: naturally },
  number: { read: exactDecimal, compare: sign },
  date: { read: (text) => (/^\d{4}-/.test(text) ? Date.parse(text) : undefined), compare: sign },
};

/** `keys` are `{ of(record), compare, desc }`. */
export function referenceSort(records, keys, { unique = false, reverse = false, limit = Infinity } = {}) {
  const compare = (a, b) => {
    for (const [index, key] of keys.entries()) {
      const [x, y] = [a.values[index], b.values[index]];
      const direction = Boolean(key.desc) === reverse ? 1 : -1;
      const order =
        x === undefined || y === undefined
          ? (x === undefined) - (y === undefined)
          : key.compare(x, y) * direction;
      if (order !== 0) return order;
    }
    return 0;
  };
  const sorted = records
    .map((record) => ({ record, values: keys.map((key) => key.of(record)) }))
    .sort(compare);
  const isDuplicate = (each, index) =>
    index > 0 && !each.values.includes(undefined) && compare(sorted[index - 1], each) === 0;
  return sorted
    .filter((each, index) => !(unique && isDuplicate(each, index)))
    .slice(0, limit)
    .map(({ record }) => record);
}
