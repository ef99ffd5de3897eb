/** The number of records and the sum of their 32-bit hashes: the same in any order. */
export class Tally {
  count = 0;
  sum = 0;

  add(hash, records = 1) {
    this.count += records;
    this.sum = (this.sum + hash) | 0;
  }
}
