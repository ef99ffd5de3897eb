/** A code point's lower case, by way of its capital so that `ς` meets `σ`. */
export function foldCase(codePoint: number): number {
  const letter = String.fromCodePoint(codePoint);
  const capital = letter.toUpperCase();
  // `ß` has two letters for a capital, and stays as it is.
  return ([...capital].length === 1 ? capital : letter).toLowerCase().codePointAt(0) as number;
}
