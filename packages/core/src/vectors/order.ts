// The order of the values in a vector, as the kernel finds their bounds and makes their keys.

import { ORDER_BYTES, ORDER_FLOAT, ORDER_SIGNED, ORDER_UNSIGNED } from '../kernel/vector-forms.js';
import type { DataType } from '../types/data-type.js';
import { numberReader } from './values.js';
import type { Vector } from './vector.js';

export function orderOf(type: DataType): number {
  if (type.kind === 'text' || type.kind === 'bytes' || type.kind === 'uuid') return ORDER_BYTES;
  if (type.kind === 'float') return ORDER_FLOAT;
  return type.kind === 'integer' && !type.isSigned ? ORDER_UNSIGNED : ORDER_SIGNED;
}

/** The function gives a value as it compares: as a boolean, a number or bytes. The vector has no dictionary. */
export function rawReader(vector: Vector): (row: number) => boolean | number | bigint | Uint8Array {
  const { type, values, offsets } = vector;
  if (offsets) return (row) => values.subarray(offsets[row], offsets[row + 1]);
  if (type.kind === 'uuid') return (row) => values.subarray(row * 16, row * 16 + 16);
  return type.kind === 'boolean' ? (row) => values[row] === 1 : numberReader(vector);
}
