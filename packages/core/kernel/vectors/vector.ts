// A vector in the kernel's memory. src/vectors/vector.ts describes its layout, and a VectorRegion puts it here.
//
// The codecs of columnar formats are part of the one kernel. They are small beside it, V8 compiles a function only at its
// first call, and the memory of a second module would reserve gigabytes of addresses in each thread.

export const NO_VECTOR = changetype<PlacedVector>(0);

/** The bytes of the value that was located last. */
export let valueLength: u32 = 0;

@unmanaged
export class PlacedVector {
  length: u32 = 0;
  /** The bytes of each of its values or indexes, or 0 if it has offsets. */
  width: u32 = 0;
  /** 0 if no row is null. */
  present: usize = 0;
  values: usize = 0;
  offsets: usize = 0;
  dictionary: PlacedVector = NO_VECTOR;

  isNull(row: u32): bool {
    return this.present !== 0 && load<u8>(this.present + row) === 0;
  }

  /** Where the value of a row that is not null starts, which may be in the dictionary. */
  start(row: u32): usize {
    const dictionary = this.dictionary;
    return dictionary === NO_VECTOR ? boundOf(this, row) : boundOf(dictionary, this.index(row));
  }

  end(row: u32): usize {
    const dictionary = this.dictionary;
    return dictionary === NO_VECTOR ? boundOf(this, row + 1) : boundOf(dictionary, this.index(row) + 1);
  }

  /** Like `start`, and sets `valueLength`. */
  locate(row: u32): usize {
    const dictionary = this.dictionary;
    const holder = dictionary === NO_VECTOR ? this : dictionary;
    if (dictionary !== NO_VECTOR) row = this.index(row);
    const width = holder.width;
    const offset = offsetOf(holder.offsets, width, row);
    valueLength = offsetOf(holder.offsets, width, row + 1) - offset;
    return holder.values + offset;
  }

  index(row: u32): u32 {
    return load<u32>(this.values + row * 4);
  }
}

function boundOf(vector: PlacedVector, row: u32): usize {
  return vector.values + offsetOf(vector.offsets, vector.width, row);
}

/** For a loop over a vector with no dictionary, which keeps its fields in registers. */
export function offsetOf(offsets: usize, width: u32, row: u32): u32 {
  return width ? row * width : load<u32>(offsets + row * 4);
}
