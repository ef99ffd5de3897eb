// JSON.parse rounds a number that a double cannot hold. Here a whole one past 2^53, such as a 64-bit id, becomes a BigInt
// instead, and any other a JsonNumber.

import { fitsDouble, isRounded, JsonNumber } from '../../codec/json-number.js';

/** Matches all that a double may not hold, and some text too: 16 digits, or 3 in an exponent. */
const LONG_NUMBER = /(?<![\w."])(?:[\d.]{16,}(?:[eE][+-]?\d+)?|[\d.]+[eE][+-]?\d{3,})(?![\w"-])/g;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const ONE_NUMBER = /^[\d.eE+-]+$/;
const INTEGER = /^-?\d+$/;
const BIG_INTEGER = /^-?\d{1,38}$/;
/** Marks the strings that stand in for numbers. No input can know it. */
const MARK = `${Math.random()}${Math.random()}:`;

/** False if JSON.parse is sure to round no number in some whole tokens of JSON. */
export function mayBeRounded(tokens: string): boolean {
  return ONE_NUMBER.test(tokens) ? !isKept(tokens) : !(tokens.match(LONG_NUMBER)?.every(isKept) ?? true);
}

function isKept(number: string): boolean {
  return INTEGER.test(number) ? Number.isSafeInteger(Number(number)) : fitsDouble(number);
}

/** Takes valid JSON. Returns undefined if JSON.parse would round no number in it. */
export function parseLongNumbers(text: string): unknown {
  if (!mayBeRounded(text)) return undefined;
  if (ONE_NUMBER.test(text)) return longNumber(text);
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    token.startsWith('"') || isKept(token) ? token : `"${MARK}${token}"`,
  );
  if (marked.length === text.length) return undefined;
  return JSON.parse(marked, (_, value) =>
    typeof value === 'string' && value.startsWith(MARK) ? longNumber(value.slice(MARK.length)) : value,
  );
}

function longNumber(text: string): bigint | JsonNumber {
  return BIG_INTEGER.test(text) ? BigInt(text) : new JsonNumber(text);
}

export function parseExactly(text: string): unknown {
  return parseLongNumbers(text) ?? JSON.parse(text);
}

type JsonContainer = Record<string, unknown>;

/** Whether a value is of the kinds of object that JSON has. */
function isContainer(value: unknown): value is JsonContainer {
  if (typeof value !== 'object' || value === null) return false;
  return Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
}

/** A value with a double for each JsonNumber. Only the objects that hold one are copied. */
export function withDoubles(value: unknown, done = new Map<object, unknown>()): unknown {
  if (value instanceof JsonNumber) return Number(String(value));
  if (!isContainer(value)) return value;
  if (done.has(value)) return done.get(value);
  done.set(value, value);
  let result = value;
  for (const key of Object.keys(value)) {
    const field = withDoubles(value[key], done);
    if (Object.is(field, value[key])) continue;
    if (result === value) result = (Array.isArray(value) ? value.slice() : { ...value }) as JsonContainer;
    result[key] = field;
  }
  done.set(value, result);
  return result;
}

/** The first number of `exact` of which `rounded`, the same value with doubles, has lost something. */
export function findRounded(exact: unknown, rounded: unknown): string | undefined {
  if (Object.is(exact, rounded)) return undefined;
  if (typeof rounded === 'number')
    return typeof exact === 'bigint' || isRounded(String(exact)) ? String(exact) : undefined;
  if (!isContainer(exact) || !isContainer(rounded)) return undefined;
  for (const key of Object.keys(exact)) {
    const found = findRounded(exact[key], rounded[key]);
    if (found !== undefined) return found;
  }
  return undefined;
}
