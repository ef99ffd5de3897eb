// V8 makes an object fastest from a literal, so each set of fields gets a function of its own. A name enters its source
// only as an escaped string.

/** Where a maker takes its values from. `bound` and `flags` are the row's words in the index. */
export interface Cells {
  text(row: number, column: number, bound: number, flags: number): string;
  typed(row: number, field: number): unknown;
}

export interface CellField {
  readonly name: string;
  readonly column: number;
  /** Its index among the typed fields, or -1. */
  readonly typed: number;
}

export type RowMaker = (cells: Cells, row: number, bound: number, flags: number) => object;

const MOST_MAKERS = 1000;
const makers = new Map<string, RowMaker>();

export function rowMaker(fields: readonly CellField[]): RowMaker {
  const literal = `{ ${fields.map(sourceOf).join(', ')} }`;
  const maker = makers.get(literal) ?? (makers.size < MOST_MAKERS ? compile(literal) : undefined);
  if (maker) makers.set(literal, maker);
  return maker ?? generalMaker(fields);
}

function sourceOf({ name, column, typed }: CellField): string {
  // Without brackets, this name would set the prototype.
  const key = name === '__proto__' ? '["__proto__"]' : JSON.stringify(name);
  return `${key}: ${typed < 0 ? `cells.text(row, ${column}, bound, flags)` : `cells.typed(row, ${typed})`}`;
}

/** Returns undefined where Node does not allow code to be generated. */
function compile(literal: string): RowMaker | undefined {
  try {
    return new Function('cells', 'row', 'bound', 'flags', `return ${literal};`) as RowMaker;
  } catch {
    return undefined;
  }
}

function generalMaker(fields: readonly CellField[]): RowMaker {
  return (cells, row, bound, flags) =>
    Object.fromEntries(
      fields.map(({ name, column, typed }) => [
        name,
        typed < 0 ? cells.text(row, column, bound, flags) : cells.typed(row, typed),
      ]),
    );
}
