// Finds the types of fields from their values.

import { JsonNumber } from '../codec/json-number.js';
import { declaredField, type Field, type FieldType, optionalField } from './data-type.js';
import { toRaw } from './raw-values.js';

const MOST_FIELDS = 10_000;
const MAX_DEPTH = 30;

type ValueKind = FieldType | 'bytes' | 'list' | 'map' | 'struct';

/** Finds the fields of the rows that it is given. A field keeps the type of its hint if all its values fit that. */
export class FieldInference {
  readonly #root: FieldGuess;

  constructor(hints: readonly Field[]) {
    this.#root = new FieldGuess({ name: '', isOptional: false, type: { kind: 'struct', children: hints } });
  }

  add(row: Record<string, unknown>): void {
    this.#root.addFields(row, 0);
  }

  fields(): Field[] {
    return this.#root.children();
  }
}

/** What the values of one field have been. The first tells the kind: a value of another is refused when it is written. */
class FieldGuess {
  #kind: ValueKind | undefined;
  #hint: Field | undefined;
  readonly #fitsHint: ((value: unknown) => unknown) | undefined;
  readonly #children = new Map<string, FieldGuess>();

  constructor(hint: Field | undefined) {
    this.#hint = hint;
    this.#fitsHint = hint && !('children' in hint.type) ? toRaw(hint.type) : undefined;
  }

  addFields(object: Record<string, unknown>, depth: number): void {
    for (const name of Object.keys(object)) this.#child(name)?.add(object[name], depth + 1);
  }

  children(): Field[] {
    return Array.from(this.#children, ([name, child]) => child.#field(name));
  }

  add(value: unknown, depth: number): void {
    if (value === null || value === undefined || depth > MAX_DEPTH) return;
    const kind = kindOf(value);
    if (this.#hint && (this.#fitsHint ? this.#fitsHint(value) === undefined : this.#hint.type.kind !== kind))
      this.#hint = undefined;
    if (!this.#kind || (this.#kind === 'bigint' && kind === 'number')) this.#kind = kind;
    if (kind !== this.#kind) return;
    if (kind === 'struct') this.addFields(value as Record<string, unknown>, depth);
    else if (kind === 'list')
      for (const element of value as unknown[]) this.#child('element', 0)?.add(element, depth + 1);
    else if (kind === 'map')
      for (const [key, entry] of value as Map<unknown, unknown>) {
        this.#child('key', 0)?.add(key, depth + 1);
        this.#child('value', 1)?.add(entry, depth + 1);
      }
  }

  #child(name: string, index?: number): FieldGuess | undefined {
    const known = this.#children.get(name);
    if (known || this.#children.size === MOST_FIELDS) return known;
    const hints = this.#hint && 'children' in this.#hint.type ? this.#hint.type.children : undefined;
    const child = new FieldGuess(
      index === undefined ? hints?.find((hint) => hint.name === name) : hints?.[index],
    );
    this.#children.set(name, child);
    return child;
  }

  #field(name: string): Field {
    const kind = this.#kind;
    if (this.#hint && (this.#fitsHint || this.#children.size === 0))
      return { ...this.#hint, name, isOptional: true };
    if (kind !== 'list' && kind !== 'map' && kind !== 'struct') return optionalField(name, kind ?? 'text');
    // Not every format has a struct without fields.
    if (kind === 'struct' && this.#children.size === 0) return declaredField(name, 'text');
    const [first = optionalField('', 'text'), ...rest] = this.children();
    const children =
      kind === 'map'
        ? [{ ...first, isOptional: false }, rest[0] ?? optionalField('', 'text')]
        : [first, ...rest];
    return { name, isOptional: true, type: { kind, children } };
  }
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
