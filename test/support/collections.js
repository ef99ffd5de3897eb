import fc from 'fast-check';
import { gzipCompressor } from '../tasks/compressor.js';

/** Tiny and large budgets, with each compression. */
export const storage = fc.record({
  memory: fc.constantFrom(0, 200, '4KiB', '32MiB'),
  compression: fc.constantFrom('none', 'lz4', 'gzip', gzipCompressor),
});

export const item = fc.oneof(
  fc.nat(5),
  fc.record({ n: fc.nat(3), at: fc.constant(new Date(5)) }, { noNullPrototype: true }),
  fc.constantFrom(undefined, null, Number.NaN, 'k\udc00', 'long '.repeat(300), new Set([1n])),
);

/** A list of `[name, ...arguments]`, from a table of each operation's arguments. */
export function operations(table, maxLength = 40) {
  const each = Object.entries(table).map(([name, args]) => fc.tuple(fc.constant(name), ...args));
  return fc.array(fc.oneof(...each), { maxLength, size: 'max' });
}
