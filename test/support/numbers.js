import fc from 'fast-check';

export const endian = fc.constantFrom('little', 'big');

export const typedArray = fc.oneof(
  ...['int8', 'uint8', 'uint8Clamped', 'int16', 'uint16', 'int32', 'uint32', 'bigInt64', 'bigUint64'].map(
    (name) => fc[`${name}Array`](),
  ),
  fc.float32Array({ noNaN: true }),
  fc.float64Array({ noNaN: true }),
);

/** The bytes of a typed array in a byte order, as a DataView writes them. */
export function referenceBytes(array, order) {
  const view = new DataView(new ArrayBuffer(array.byteLength));
  const set = `set${array.constructor.name.replace(/(Clamped)?Array/, '')}`;
  for (const [index, value] of array.entries())
    view[set](index * array.BYTES_PER_ELEMENT, value, order === 'little');
  return Buffer.from(view.buffer);
}
