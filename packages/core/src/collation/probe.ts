// Questions to Intl.Collator. It tells only which of two texts comes first, so all else is found by bisection.

export type Comparison = (a: string, b: string) => number;

/** The combining grapheme joiner has no weight, and keeps the characters around it from being read as one. */
export const APART = '\u034f';
/** The character with the highest primary weight, in every locale. */
export const HIGHEST = '\uffff';

/** Units in a row, each with the weights that it has alone. */
export const joined = (units: readonly string[]): string => units.join(APART) + APART;

/** A locale's order down to each level: by letters alone, with their accents, and with their case too. */
export interface CollationLevels {
  readonly primary: Comparison;
  readonly secondary: Comparison;
  readonly tertiary: Comparison;
}

export function levelsOf(locale: string, options: Intl.CollatorOptions = {}): CollationLevels {
  const at = (sensitivity: 'base' | 'accent' | 'variant'): Comparison =>
    new Intl.Collator(locale, { ...options, sensitivity }).compare;
  return { primary: at('base'), secondary: at('accent'), tertiary: at('variant') };
}

/** One text of each group of equal ones in a sorted list. */
export function distinct(sorted: readonly string[], compare: Comparison): string[] {
  return sorted.filter((text, index) => index === 0 || compare(sorted[index - 1] as string, text) !== 0);
}

/** Whether `second` weighs differently straight after `first`, as `h` does after `c` in Czech. */
export function contracts({ tertiary }: CollationLevels, first: string, second: string): boolean {
  return tertiary(first + second, first + APART + second) !== 0;
}

/** The characters from `first` to `last` that match `pattern`, which has the flags `g` and `u`. */
export function charactersIn(first: number, last: number, pattern: RegExp): string[] {
  const found: string[][] = [];
  // Pieces of this size keep high and low surrogates apart.
  for (let start = first; start <= last; start += 1024) {
    const codePoints: number[] = [];
    for (let at = start; at <= Math.min(last, start + 1023); at++) codePoints.push(at);
    found.push(String.fromCodePoint(...codePoints).match(pattern) ?? []);
  }
  return ([] as string[]).concat(...found);
}
