// The fields that folders such as `city=Oslo` give to the rows of the files in them.

import { unescape as percentDecoded } from 'node:querystring';
import { type Constant, type Field, type FieldBounds, optionalField } from '#core/types';
import { NULL_PARTITION } from '../../rows/accessors.js';
import type { Input } from '../../storage/input/inputs.js';

/** Only text that a BigInt gives back exactly, and that 64 bits hold. */
const WHOLE_NUMBER = /^(0|-?[1-9]\d{0,17})$/;

export class Partitions {
  /** A field holds whole numbers if every folder has one, and otherwise text. */
  readonly fields: readonly Field[];
  readonly #folders: readonly Map<string, string | null>[];

  /** A column that is `stored` in the files is not taken from the folders. */
  constructor(inputs: readonly Input[], hasFolders: boolean, stored: readonly { name: string }[]) {
    const folders = inputs.map(({ name, file }) => foldersOf(hasFolders && file ? name : ''));
    const names = new Set(folders.flatMap((fields) => [...fields.keys()]));
    for (const { name } of stored) names.delete(name);
    this.#folders = folders;
    this.fields = Array.from(names, (name) => {
      const texts = folders.flatMap((fields) => fields.get(name) ?? []);
      return optionalField(
        name,
        texts.length > 0 && texts.every((text) => WHOLE_NUMBER.test(text)) ? 'bigint' : 'text',
      );
    });
  }

  /** What its folders tell of the fields of the input at `index`. */
  boundsOf(index: number): (name: string) => FieldBounds | undefined {
    const values = new Map(this.fieldsOf(index));
    return (name) => (values.has(name) ? { others: [values.get(name) as Constant] } : undefined);
  }

  /** The fields for the input at `index`. */
  fieldsOf(index: number): [name: string, value: unknown][] {
    return this.fields.map(({ name, type }) => {
      const text = this.#folders[index]?.get(name) ?? null;
      return [name, text !== null && type.kind === 'integer' ? BigInt(text) : text];
    });
  }
}

function foldersOf(path: string): Map<string, string | null> {
  const fields = new Map<string, string | null>();
  for (const folder of path.split(/[\\/]/).slice(0, -1)) {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(folder) ?? [];
    if (name)
      fields.set(percentDecoded(name), value === NULL_PARTITION ? null : percentDecoded(value as string));
  }
  return fields;
}
