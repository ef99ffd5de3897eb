// The little of FlatBuffers that finding Arrow's messages takes. flechette reads and writes whole files only.
//
//   buffer   u32 distance to its root table, …
//   table    i32 distance back to its vtable, then its fields. One that refers to something holds the u32 distance to it
//   vtable   u16 its own size, u16 the table's size, then a u16 for each field: its place in the table, or 0
//   vector   u32 count, then the elements

/** A read outside the bytes throws. */
export class FlatTable {
  readonly start: number;
  readonly #bytes: Buffer;

  /** `pointer` is the place of the distance to the table. */
  constructor(bytes: Buffer, pointer = 0) {
    this.#bytes = bytes;
    this.start = pointer + bytes.readUInt32LE(pointer);
  }

  /** A whole number of `size` bytes that is not negative. An absent one is 0. */
  number(field: number, size: 1 | 2 | 8): number {
    const place = this.#placeOf(field);
    if (!place) return 0;
    return size === 8 ? this.longAt(place) : this.#bytes.readUIntLE(place, size);
  }

  longAt(place: number): number {
    return Number(this.#bytes.readBigUInt64LE(place));
  }

  table(field: number): FlatTable | undefined {
    const place = this.#placeOf(field);
    return place ? new FlatTable(this.#bytes, place) : undefined;
  }

  /** The places of the elements of a vector, which have `size` bytes each. */
  elements(field: number, size: number): number[] {
    const start = this.table(field)?.start;
    if (start === undefined) return [];
    const length = this.#bytes.readUInt32LE(start);
    if (start + 4 + length * size > this.#bytes.length) throw new Error('a list is longer than its message');
    return Array.from({ length }, (_, index) => start + 4 + index * size);
  }

  tables(field: number): FlatTable[] {
    return this.elements(field, 4).map((place) => new FlatTable(this.#bytes, place));
  }

  #placeOf(field: number): number {
    const vtable = this.start - this.#bytes.readInt32LE(this.start);
    const entry = 4 + field * 2;
    const place = entry < this.#bytes.readUInt16LE(vtable) ? this.#bytes.readUInt16LE(vtable + entry) : 0;
    return place && this.start + place;
  }
}

/** A field of a new table: a number of up to 32 bits, or a place within the bytes that follow the table. */
export type FlatField = number | { readonly place: number };

/** A buffer whose root is a table of `fields`. `rest` follows at a multiple of 8. */
export function flatBuffer(fields: readonly FlatField[], rest: Uint8Array): Buffer {
  const vtableSize = 4 + fields.length * 2;
  const table = aligned(4 + vtableSize);
  const head = Buffer.alloc(aligned(table + 4 + fields.length * 4));
  head.writeUInt32LE(table);
  head.writeUInt16LE(vtableSize, 4);
  head.writeUInt16LE(4 + fields.length * 4, 6);
  head.writeInt32LE(table - 4, table);
  for (const [index, field] of fields.entries()) {
    const place = table + 4 + index * 4;
    head.writeUInt16LE(place - table, 8 + index * 2);
    head.writeUInt32LE(typeof field === 'number' ? field : head.length + field.place - place, place);
  }
  return Buffer.concat([head, rest], aligned(head.length + rest.length));
}

export function aligned(size: number): number {
  return Math.ceil(size / 8) * 8;
}
