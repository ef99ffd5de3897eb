// JavaScript puts fields such as `2021` before all others in an object. This keeps the order that they had in a file.

import { ByteWriter } from '../../base/byte-writer.js';
import { isLeftOut, JsonWriter } from './json-writer.js';

/** Names in their order, each with those of the objects within it. The elements of an array share one order. */
export type FieldOrder = Map<string, FieldOrder>;

const NAME_OR_BRACE = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]/g;
const INTEGER_NAME = /"\d+"\s*:/;
const INTEGER = /^\d+$/;
const [COMMA, OPEN_BRACKET, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE] = [0x2c, 0x5b, 0x5d, 0x7b, 0x7d];

const placesIn = new WeakMap<FieldOrder, Map<string, number>>();

export function showsIntegerName(json: string): boolean {
  return INTEGER_NAME.test(json);
}

/** The order in which names first come in JSON, which may be cut short. */
export function orderInJson(text: string): FieldOrder {
  const root: FieldOrder = new Map();
  const open: FieldOrder[] = [];
  let next = root;
  for (const [token, quoted, colon] of text.matchAll(NAME_OR_BRACE)) {
    if (token === '{') open.push(next);
    else if (token === '}') next = open.pop() ?? root;
    else if (colon) {
      const name = nameOf(quoted as string);
      next = open.at(-1)?.get(name) ?? new Map();
      open.at(-1)?.set(name, next);
    }
  }
  return root;
}

function nameOf(quoted: string): string {
  try {
    return quoted.includes('\\') ? JSON.parse(quoted) : quoted.slice(1, -1);
  } catch {
    // Its row is reported when it is read.
    return quoted;
  }
}

/** Whether objects of these names, or any within them, would not keep their order by themselves. */
export function hasIntegerNames(order: FieldOrder): boolean {
  return [...order].some(([name, within]) => INTEGER.test(name) || hasIntegerNames(within));
}

/** Sorts names among which is an integer. Those that the order lacks come last. */
export function namesInOrder(names: readonly string[], order: FieldOrder | undefined): readonly string[] {
  if (!order || !names.some((name) => INTEGER.test(name))) return names;
  const places = placesIn.get(order) ?? new Map([...order.keys()].map((name, place) => [name, place]));
  placesIn.set(order, places);
  return names.toSorted((one, other) => (places.get(one) ?? order.size) - (places.get(other) ?? order.size));
}

export function jsonInOrder(value: unknown, order: FieldOrder): string {
  const out = new ByteWriter(256);
  writeInOrder(out, new JsonWriter(out), value, order);
  return out.content.toString();
}

export function writeInOrder(out: ByteWriter, json: JsonWriter, value: unknown, order?: FieldOrder): void {
  if (!order?.size || typeof value !== 'object' || value === null) json.write(value);
  else if (Array.isArray(value)) {
    out.byte(OPEN_BRACKET);
    for (const [index, element] of value.entries()) {
      if (index > 0) out.byte(COMMA);
      writeInOrder(out, json, element, order);
    }
    out.byte(CLOSE_BRACKET);
  } else if (Object.getPrototypeOf(value) !== Object.prototype) json.write(value);
  else {
    let count = 0;
    out.byte(OPEN_BRACE);
    for (const name of namesInOrder(Object.keys(value), order)) {
      const member = (value as Record<string, unknown>)[name];
      if (isLeftOut(member)) continue;
      json.name(name, count++ === 0);
      writeInOrder(out, json, member, order.get(name));
    }
    out.byte(CLOSE_BRACE);
  }
}
