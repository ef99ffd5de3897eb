// The fields that folders such as `city=Oslo` give to the rows of the files in them.

import { unescape as percentDecoded } from 'node:querystring';
import { NULL_PARTITION } from '../thread/accessors.js';
import { type Column, leafOf } from './schema.js';

/** Only text that a BigInt gives back exactly, and that 64 bits hold. */
const WHOLE_NUMBER = /^(0|-?[1-9]\d{0,17})$/;

export function partitionOf(path: string): Map<string, string | null> {
  const fields = new Map<string, string | null>();
  for (const folder of path.split(/[\\/]/).slice(0, -1)) {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(folder) ?? [];
    if (name)
      fields.set(percentDecoded(name), value === NULL_PARTITION ? null : percentDecoded(value as string));
  }
  return fields;
}

/** A field holds whole numbers if every folder has one, and otherwise text. */
export function partitionColumns(partitions: readonly Map<string, string | null>[]): Column[] {
  const names = new Set(partitions.flatMap((partition) => [...partition.keys()]));
  return Array.from(names, (name) => {
    const values = partitions.flatMap((partition) => partition.get(name) ?? []);
    return leafOf(
      name,
      values.length > 0 && values.every((value) => WHOLE_NUMBER.test(value)) ? 'bigint' : 'text',
    );
  });
}
