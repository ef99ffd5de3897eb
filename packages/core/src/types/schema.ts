// What is known of the fields of some rows without a look at them.

import { type Field, optionalField } from './data-type.js';

export interface Schema {
  /** If the schema is closed, every row has just these, in this order. If it is open, those whose types are sure. */
  readonly fields: readonly Field[];
  readonly isOpen: boolean;
  /** The types that fields of these names had earlier in the plan. One is kept if the values still fit it. */
  readonly hints: readonly Field[];
  /** Set for the decoded rows of a table with no header: arrays, whose columns count from 1. */
  readonly isOfArrays?: boolean;
}

/** A schema that is closed if it has `names`. Where `typed` has a name twice, the first counts. */
export function schemaOf(
  names: readonly string[] | undefined,
  typed: readonly Field[] = [],
  hints: readonly Field[] = [],
): Schema {
  const byName = new Map<string, Field>();
  for (const field of typed) if (!byName.has(field.name)) byName.set(field.name, field);
  const fields = (names ?? [...byName.keys()]).map((name) => byName.get(name) ?? optionalField(name, 'any'));
  return { fields, isOpen: !names, hints };
}

/** The fields of every row, if the schema is closed. */
export function namesOf({ fields, isOpen }: Schema): string[] | undefined {
  return isOpen ? undefined : fields.map(({ name }) => name);
}

export function isTyped({ type }: Field): boolean {
  return type.kind !== 'any';
}

/** Finds a field whose type is known, also within structs, as in `address.city`. */
export function typedFieldAt(fields: readonly Field[], path: string): Field | undefined {
  const named = (name: string | undefined): Field | undefined =>
    fields.find((field) => field.name === name && isTyped(field));
  const [first, ...rest] = path.split('.');
  const outer = rest.length > 0 ? named(first)?.type : undefined;
  const inner = outer?.kind === 'struct' && typedFieldAt(outer.children, rest.join('.'));
  return inner ? { ...inner, name: path, isOptional: true } : named(path);
}

/** Puts each of `inner`, whose name is a path such as `meta.score`, into the struct that this leads to. */
export function withInnerFields(fields: readonly Field[], inner: readonly Field[]): Field[] {
  const put = (among: readonly Field[], [name = '', ...rest]: readonly string[], field: Field): Field[] => {
    const outer = among.find((each) => each.name === name);
    const { type } = outer ?? optionalField(name, 'any');
    if (rest.length > 0 && 'children' in type && type.kind !== 'struct') return [...among];
    const children = rest.length > 0 && put('children' in type ? type.children : [], rest, field);
    const made: Field = children
      ? { name, isOptional: true, type: { kind: 'struct', children } }
      : { ...field, name };
    return outer ? among.with(among.indexOf(outer), made) : [...among, made];
  };
  return inner.reduce((all, field) => put(all, field.name.split('.'), field), [...fields]);
}

export function mayBePath({ name }: Field): boolean {
  return name.includes('.');
}

/** The schema of the same rows once some fields, which may lie within others, have been given these types. */
export function withDeclared(schema: Schema, declared: readonly Field[]): Schema {
  const names = namesOf(schema);
  const inner = declared.filter((field) => names && mayBePath(field) && !names.includes(field.name));
  const { fields, isOpen } = schemaOf(names, [...declared, ...schema.fields]);
  const isInStruct = ({ name }: Field): boolean =>
    fields.some((outer) => outer.type.kind === 'struct' && name.startsWith(`${outer.name}.`));
  return {
    fields: withInnerFields(fields, inner.filter(isInStruct)),
    isOpen,
    hints: [...inner, ...schema.hints],
  };
}
