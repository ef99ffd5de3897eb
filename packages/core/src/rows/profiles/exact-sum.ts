// Adds up doubles without rounding, so that their order does not matter. The sum is kept as a few doubles whose digits do
// not overlap, as in Shewchuk's "Adaptive precision floating-point arithmetic".

/** Larger doubles are whole, and adding them as doubles might overflow. */
const LARGEST_PART = 2 ** 900;
/** Every double is a whole number of two to the power of minus this. */
const FRACTION_BITS = 1074;

export interface ExactSum {
  readonly parts: number[];
  whole: bigint;
}

/** Takes a finite number. */
export function addTo(sum: ExactSum, number: number): void {
  if (Math.abs(number) > LARGEST_PART) {
    sum.whole += BigInt(number);
    return;
  }
  const { parts } = sum;
  let kept = 0;
  for (let index = 0; index < parts.length; index++) {
    const part = parts[index] as number;
    const rounded = number + part;
    const taken = rounded - number;
    const lost = number - (rounded - taken) + (part - taken);
    if (lost !== 0) parts[kept++] = lost;
    number = rounded;
  }
  parts[kept++] = number;
  while (parts.length > kept) parts.pop();
}

export function mergeSum(sum: ExactSum, other: ExactSum): void {
  for (const part of other.parts) addTo(sum, part);
  sum.whole += other.whole;
}

export function quotientOf({ parts, whole }: ExactSum, divisor: bigint): number {
  let units = whole << BigInt(FRACTION_BITS);
  for (let part of parts) {
    let shift = FRACTION_BITS;
    for (; !Number.isInteger(part); shift--) part *= 2;
    units += BigInt(part) << BigInt(shift);
  }
  const quotient = units / divisor;
  const dropped = Math.max(0, quotient.toString(2).length - 128);
  return (Number(quotient >> BigInt(dropped)) / 2 ** 128) * 2 ** 64 * 2 ** (dropped + 64 - FRACTION_BITS);
}
