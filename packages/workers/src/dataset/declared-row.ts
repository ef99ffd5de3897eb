// How the compiler works out the rows of files from the option `types`. Nothing here exists at run time.
//
// Only integers, days, timestamps and decimals count. A check of the other types would refuse programs that use such a
// field without asking whether it is null.

import type { FieldType } from '#core/rows';
import type { FileInput } from '../storage/input/inputs.js';
import type { DatasetOptions } from './options.js';
import type { Flat } from './row-types.js';

export type Files = FileInput | readonly FileInput[];
export type DeclaredTypes = Readonly<Record<string, FieldType>>;

type CheckedName<Types> = string extends keyof Types
  ? never
  : {
      [Name in keyof Types]: Name extends `${string}.${string}`
        ? never
        : Types[Name] extends 'integer' | 'day' | 'timestamp' | `decimal(${string})`
          ? Name
          : never;
    }[keyof Types];

/** Options whose `types` has a field that the compiler checks. */
export type DeclaringOptions<Types> = DatasetOptions & { types: Types } & ([CheckedName<Types>] extends [
    never,
  ]
    ? never
    : unknown);

export type DeclaredFields<Types> = Flat<{
  -readonly [Name in CheckedName<Types>]: (Types[Name] extends 'integer' ? number : string) | null;
}>;
