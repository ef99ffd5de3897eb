/** The names that lead from a row to a value, which is used whole. A name may be the index of an array, or `length`. */
export type FieldPath = readonly string[];

/** What something looks at in a row. */
export type FieldReads = readonly FieldPath[] | 'all';

/** The same reads, without the paths that another one covers. */
export function fewestPaths(paths: readonly FieldPath[]): FieldPath[] {
  const covers = (outer: FieldPath, inner: FieldPath): boolean =>
    outer.every((name, depth) => name === inner[depth]);
  return paths.filter(
    (path, index) =>
      !paths.some((other, at) => covers(other, path) && (other.length < path.length || at < index)),
  );
}
