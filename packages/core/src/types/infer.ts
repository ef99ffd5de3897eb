// Finds the types of fields from their values.

import { JsonNumber } from '../codec/json-number.js';
import { type DataType, declaredField, type Field, optionalField } from './data-type.js';
import { toRaw } from './raw-values.js';

export const MOST_FIELDS = 10_000;
const MAX_DEPTH = 30;

type ValueKind = 'text' | 'number' | 'bigint' | 'date' | 'boolean' | 'bytes' | 'list' | 'map' | 'struct';

/** What the values of one field have been, as plain data. The first tells the kind: a value of another is refused when it is written. */
export interface FieldGuess {
  kind: ValueKind | undefined;
  /** The field keeps this type while all its values fit that. */
  hint: Field | undefined;
  readonly children: Map<string, FieldGuess>;
}

const converters = new WeakMap<DataType, (value: unknown) => unknown>();

/** Finds the fields of the rows that it is given. A field keeps the type of its hint if all its values fit that. */
export class FieldInference {
  readonly guess: FieldGuess;

  constructor(hints: readonly Field[]) {
    this.guess = guessOf({ name: '', isOptional: false, type: { kind: 'struct', children: hints } });
  }

  add(row: Record<string, unknown>): void {
    addFields(this.guess, row, 0);
  }

  /** Takes in what another with the same hints has found in later rows. */
  merge(later: FieldGuess): void {
    merge(this.guess, later);
  }

  fields(): Field[] {
    return childFields(this.guess);
  }
}

function guessOf(hint: Field | undefined): FieldGuess {
  return { kind: undefined, hint, children: new Map() };
}

function addFields(guess: FieldGuess, object: Record<string, unknown>, depth: number): void {
  for (const name of Object.keys(object)) add(childOf(guess, name), object[name], depth + 1);
}

function add(guess: FieldGuess | undefined, value: unknown, depth: number): void {
  if (!guess || value === null || value === undefined || depth > MAX_DEPTH) return;
  const kind = kindOf(value);
  if (guess.hint && !fits(guess.hint.type, value, kind)) guess.hint = undefined;
  if (!takesKind(guess, kind)) return;
  if (kind === 'struct') addFields(guess, value as Record<string, unknown>, depth);
  else if (kind === 'list')
    for (const element of value as unknown[]) add(childOf(guess, 'element', 0), element, depth + 1);
  else if (kind === 'map')
    for (const [key, entry] of value as Map<unknown, unknown>) {
      add(childOf(guess, 'key', 0), key, depth + 1);
      add(childOf(guess, 'value', 1), entry, depth + 1);
    }
}

function fits(type: DataType, value: unknown, kind: ValueKind): boolean {
  if ('children' in type) return type.kind === kind;
  if (!converters.has(type)) converters.set(type, toRaw(type));
  return converters.get(type)?.(value) !== undefined;
}

/** Returns whether the field is of this kind now. */
function takesKind(guess: FieldGuess, kind: ValueKind | undefined): boolean {
  if (!guess.kind || (guess.kind === 'bigint' && kind === 'number')) guess.kind = kind;
  return kind === guess.kind;
}

function merge(guess: FieldGuess, later: FieldGuess): void {
  if (!later.hint) guess.hint = undefined;
  if (!takesKind(guess, later.kind)) return;
  for (const [name, child] of later.children) {
    const own = guess.children.get(name);
    if (own) merge(own, child);
    else if (guess.children.size < MOST_FIELDS) guess.children.set(name, child);
  }
}

function childOf({ hint, children }: FieldGuess, name: string, index?: number): FieldGuess | undefined {
  const known = children.get(name);
  if (known || children.size === MOST_FIELDS) return known;
  const hints = hint && 'children' in hint.type ? hint.type.children : undefined;
  const child = guessOf(index === undefined ? hints?.find((each) => each.name === name) : hints?.[index]);
  children.set(name, child);
  return child;
}

function childFields({ children }: FieldGuess): Field[] {
  return Array.from(children, ([name, child]) => fieldOf(name, child));
}

function fieldOf(name: string, guess: FieldGuess): Field {
  const { kind, hint, children } = guess;
  if (hint && (!('children' in hint.type) || children.size === 0)) return { ...hint, name, isOptional: true };
  if (kind !== 'list' && kind !== 'map' && kind !== 'struct') return optionalField(name, kind ?? 'text');
  // Not every format has a struct without fields.
  if (kind === 'struct' && children.size === 0) return declaredField(name, 'text');
  const [first = optionalField('', 'text'), ...rest] = childFields(guess);
  const inner =
    kind === 'map'
      ? [{ ...first, isOptional: false }, rest[0] ?? optionalField('', 'text')]
      : [first, ...rest];
  return { name, isOptional: true, type: { kind, children: inner } };
}

function kindOf(value: unknown): ValueKind {
  if (typeof value === 'number')
    return Number.isSafeInteger(value) && !Object.is(value, -0) ? 'bigint' : 'number';
  if (typeof value === 'bigint' || typeof value === 'boolean') return typeof value as ValueKind;
  if (value instanceof JsonNumber) return 'number';
  if (value instanceof Date) return 'date';
  if (value instanceof Uint8Array) return 'bytes';
  if (value instanceof Map) return 'map';
  if (isList(value)) return 'list';
  return isStruct(value) ? 'struct' : 'text';
}

/** An array, or a typed array such as an embedding. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

export function isStruct(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}
