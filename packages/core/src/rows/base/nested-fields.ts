// Reads and replaces the value at a path within a row.

export type RowFields = Record<string | number, unknown>;

export const ABSENT = Symbol('absent');

export function valueAt(row: unknown, path: readonly string[]): unknown {
  for (const name of path) {
    if (typeof row !== 'object' || row === null || !Object.hasOwn(row, name)) return ABSENT;
    row = (row as RowFields)[name];
  }
  return row;
}

/** The objects on the way are copied, since other rows may have them too. */
export function setAt(row: RowFields, [name = '', ...rest]: readonly string[], value: unknown): RowFields {
  const inner = row[name] as RowFields;
  row[name] =
    rest.length === 0
      ? value
      : setAt(Array.isArray(inner) ? (inner.slice() as never) : { ...inner }, rest, value);
  return row;
}
