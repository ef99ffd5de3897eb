// Counts different values by their hashes, in bounded memory. A few are listed, so their count is exact. More go into
// a HyperLogLog, whose standard error is 0.4%. Neither depends on the order of the values, or on how they were shared out.

const REGISTER_BITS = 16;
const REGISTERS = 2 ** REGISTER_BITS;
const MOST_LISTED = 2048;
/** A listed hash is a small integer: 25 of its bits, and then the count of zeros at the start of 32 others. */
const [PLACE_BITS, ZEROS_BITS] = [25, 5];
const MOST_ZEROS = 2 ** ZEROS_BITS - 1;

export interface Sketch {
  readonly listed: Set<number>;
  /** For each register, one more than the most zeros among its hashes. */
  registers: Uint8Array | undefined;
}

export function emptySketch(): Sketch {
  return { listed: new Set(), registers: undefined };
}

export function addHash(sketch: Sketch, high: number, low: number): void {
  addListed(sketch, ((high >>> (32 - PLACE_BITS)) << ZEROS_BITS) | Math.clz32(low | 1));
}

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

export function addDouble(sketch: Sketch, number: number): void {
  // Minus zero counts as zero.
  double[0] = number + 0;
  const first = scramble(halves[0] as number) ^ (halves[1] as number);
  const second = scramble(first) ^ (halves[0] as number);
  const high = scramble(second + 1) ^ first;
  addHash(sketch, high, scramble(high) ^ second);
}

export function addBigInt(sketch: Sketch, whole: bigint): void {
  const nearest = Number(whole);
  const rest = Number.isFinite(nearest) ? Number(whole - BigInt(nearest)) : Number(BigInt.asIntN(53, whole));
  if (rest === 0) return void addDouble(sketch, nearest);
  double[0] = nearest;
  const first = scramble(halves[0] as number) ^ (halves[1] as number);
  const second = scramble(first ^ scramble(rest / 2 ** 32)) ^ (halves[0] as number);
  addHash(sketch, scramble(second ^ scramble(rest)), scramble(scramble(second) + (rest | 0)));
}

export function mergeSketch(sketch: Sketch, other: Sketch): void {
  for (const hash of other.listed) addListed(sketch, hash);
  if (!other.registers) return;
  const registers = sketch.registers ?? toRegisters(sketch);
  for (let index = 0; index < REGISTERS; index++)
    registers[index] = Math.max(registers[index] as number, other.registers[index] as number);
}

/** With Ertl's correction for empty registers ("New cardinality estimation algorithms for HyperLogLog sketches"). */
export function countOf({ listed, registers }: Sketch): number {
  if (!registers) return listed.size;
  let [empty, sum] = [0, 0];
  for (const rank of registers)
    if (rank === 0) empty += 1 / REGISTERS;
    else sum += 1 / (1 << (rank - 1)) / 2;
  let correction = empty;
  for (let power = empty ** 2, weight = 1; power > 0; power **= 2, weight *= 2) correction += power * weight;
  return Math.round(REGISTERS ** 2 / (2 * Math.LN2) / (REGISTERS * correction + sum));
}

function addListed(sketch: Sketch, hash: number): void {
  const { registers } = sketch;
  if (!registers) {
    if (sketch.listed.add(hash).size > MOST_LISTED) toRegisters(sketch);
    return;
  }
  const index = hash >> (PLACE_BITS + ZEROS_BITS - REGISTER_BITS);
  const rank = Math.min((hash & MOST_ZEROS) + 1, MOST_ZEROS);
  if (rank > (registers[index] as number)) registers[index] = rank;
}

function toRegisters(sketch: Sketch): Uint8Array {
  sketch.registers = new Uint8Array(REGISTERS);
  for (const hash of sketch.listed) addListed(sketch, hash);
  sketch.listed.clear();
  return sketch.registers;
}

function scramble(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x21f0aaad);
  const twice = Math.imul(once ^ (once >>> 15), 0x735a2d97);
  return twice ^ (twice >>> 15);
}
