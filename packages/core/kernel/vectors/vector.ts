// A vector in the kernel's memory. src/vectors/vector.ts describes its layout, and a VectorRegion puts it here.
//
// The codecs of columnar formats are part of the one kernel. They are small beside it, V8 compiles a function only at its
// first call, and the memory of a second module would reserve gigabytes of addresses in each thread.

export const NO_VECTOR = changetype<PlacedVector>(0);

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

  index(row: u32): u32 {
    return load<u32>(this.values + row * 4);
  }
}

function boundOf(vector: PlacedVector, row: u32): usize {
  return vector.values + (vector.width ? row * vector.width : load<u32>(vector.offsets + row * 4));
}
