// V8 makes an object fastest from a literal, and need not make it at all if the function that reads it is inlined too. So
// each set of fields gets a function of its own. A name enters its source only as an escaped string.

/** Where a maker takes its values from. */
export interface Cells {
  /** The place of the first gathered cell of the row at this index among those gathered. */
  placeOf(at: number): number;
  text(row: number, column: number, place: number): string;
  typed(row: number, field: number): unknown;
}

export interface CellField {
  readonly name: string;
  readonly column: number;
  /** Its index among the typed fields, or -1. */
  readonly typed: number;
}

/** Is given the numbers of the rows whose text fields have been gathered. The result makes the row at an index. */
export type RowMaker = (cells: Cells, numbers: readonly number[]) => (at: number) => object;

const MOST_MAKERS = 1000;
const makers = new Map<string, RowMaker>();

export function rowMaker(fields: readonly CellField[]): RowMaker {
  let texts = 0;
  const sources = fields.map(({ name, column, typed }) => {
    // Without brackets, this name would set the prototype.
    const key = name === '__proto__' ? '["__proto__"]' : JSON.stringify(name);
    return `${key}: ${typed < 0 ? `cells.text(row, ${column}, place + ${texts++})` : `cells.typed(row, ${typed})`}`;
  });
  const literal = `{ ${sources.join(', ')} }`;
  const maker = makers.get(literal) ?? (makers.size < MOST_MAKERS ? compile(literal) : undefined);
  if (maker) makers.set(literal, maker);
  return maker ?? generalMaker(fields);
}

/** Returns undefined where Node does not allow code to be generated. */
function compile(literal: string): RowMaker | undefined {
  const body = `return (at) => { const row = numbers[at], place = cells.placeOf(at); return ${literal}; };`;
  try {
    return new Function('cells', 'numbers', body) as RowMaker;
  } catch {
    return undefined;
  }
}

function generalMaker(fields: readonly CellField[]): RowMaker {
  return (cells, numbers) => (at) => {
    const row = numbers[at] as number;
    let place = cells.placeOf(at);
    return Object.fromEntries(
      fields.map(({ name, column, typed }) => [
        name,
        typed < 0 ? cells.text(row, column, place++) : cells.typed(row, typed),
      ]),
    );
  };
}
