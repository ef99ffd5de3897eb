// Splits the first few rows of a table into cells, to find its header. The kernel reads the rest of the file.

export interface Row {
  /** Decoded as Latin-1, so that one character is one byte. */
  readonly cells: readonly string[];
  /** Where the row starts and where the next one does. */
  readonly start: number;
  readonly end: number;
}

/** Yields the rows of `text` from `start` on, as far as they are whole. The last needs no line end if `isAll`. */
export function* splitRows(
  text: string,
  start: number,
  delimiter: string,
  terminator: string,
  isAll: boolean,
): Generator<Row> {
  const [nextDelimiter, nextTerminator] = [finder(text, delimiter), finder(text, terminator)];
  let cells: string[] = [];
  for (let at = start; start < text.length; at++) {
    let quoted = '';
    if (text[at] === '"') {
      let closing = text.indexOf('"', at + 1);
      while (closing >= 0 && text[closing + 1] === '"') closing = text.indexOf('"', closing + 2);
      if (closing < 0) return;
      quoted = text.slice(at + 1, closing).replaceAll('""', '"');
      at = closing + 1;
    }
    const plainStart = at;
    at = Math.min(nextDelimiter(at), nextTerminator(at));
    if (at >= text.length && !isAll) return;
    const endsRow = text[at] !== delimiter;
    cells.push(
      quoted + text.slice(plainStart, endsRow && at > plainStart && text[at - 1] === '\r' ? at - 1 : at),
    );
    if (!endsRow) continue;
    yield { cells, start, end: Math.min(at + 1, text.length) };
    cells = [];
    start = at + 1;
  }
}

/** Gives the next place of `character`, or the end, for places that never go back. No text is searched twice. */
function finder(text: string, character: string): (from: number) => number {
  let found = -1;
  return (from) => {
    if (found < from) found = text.indexOf(character, from);
    if (found < 0) found = text.length;
    return found;
  };
}
