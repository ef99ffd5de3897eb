// What JavaScript values are as the rows and the cells of a table.

import { SpillwayError } from '../../base/errors.js';
import { show } from '../../base/options.js';
import { jsonOf } from '../json/json-writer.js';

const NOT_PLAIN = new Set(['object', 'function', 'symbol']);

/** A value as the text of a cell or a line. A date is in ISO 8601, bytes are in Base64, and other objects in JSON. */
export function textOf(value: unknown): string {
  if (typeof value !== 'object') return String(value);
  const json = jsonOf(value);
  return json.startsWith('"') ? JSON.parse(json) : json;
}

/** What JSON has as `null`, such as an invalid Date, is an empty cell. */
export function cellText(value: unknown): string {
  if (typeof value === 'function' || typeof value === 'symbol')
    throw new SpillwayError(
      'SPILLWAY_INPUT',
      `the row holds a ${typeof value}, which no cell can. Leave that field out.`,
    );
  if (typeof value !== 'object') return String(value);
  const json = jsonOf(value);
  return json === 'null' ? '' : json.startsWith('"') ? JSON.parse(json) : json;
}

/** The array or the object whose fields are a row's cells. A Map or a Date has no fields, and would be written as nothing. */
export function tableRow(given: unknown): object {
  if (typeof given !== 'object' || given === null) throw notARow(given);
  if (given.constructor === Object || Array.isArray(given)) return given;
  const { toJSON } = given as { toJSON?: unknown };
  const row = typeof toJSON === 'function' ? toJSON.call(given) : given;
  if (Array.isArray(row) || Object.prototype.toString.call(row) === '[object Object]') return row;
  throw notARow(given);
}

/** A row that makes the same cells, and that can be stored without a change: its objects have become text. */
export function withPlainCells(given: unknown): object {
  const row = tableRow(given);
  const isPlain = (value: unknown): boolean => value === null || !NOT_PLAIN.has(typeof value);
  if (row.constructor === Object && Object.values(row).every(isPlain)) return row;
  const plain = (value: unknown): unknown => (isPlain(value) ? value : cellText(value));
  return Array.isArray(row)
    ? row.map(plain)
    : Object.fromEntries(Object.entries(row).map(([name, value]) => [name, plain(value)]));
}

export function notARow(row: unknown): SpillwayError {
  const message =
    row === undefined
      ? 'the row is undefined. Have the function return a row, or drop rows with filter or flatMap.'
      : `the row ${show(row)} does not fit a table, whose rows are all objects or all arrays. Map it to one, or write another format.`;
  return new SpillwayError('SPILLWAY_INPUT', message);
}
