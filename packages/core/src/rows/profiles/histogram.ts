// A histogram of numbers whose range is not known beforehand. Bin `n` starts at `n` times the width, which is the least
// power of two at which all numbers lie within BINS bins. So the order of the numbers does not matter.

const BINS = 256;
const NARROWEST = 2 ** -1000;

export interface Bins {
  /** Bin `n` is at `n` modulo BINS. */
  counts: Float64Array;
  width: number;
  least: number;
  greatest: number;
}

export function emptyHistogram(): Bins {
  return { counts: new Float64Array(BINS), width: NARROWEST, least: Infinity, greatest: -Infinity };
}

/** Takes a finite number. */
export function countIn(histogram: Bins, number: number): void {
  if (number < histogram.least || number > histogram.greatest) cover(histogram, number, number);
  (histogram.counts[Math.floor(number / histogram.width) & (BINS - 1)] as number)++;
}

export function mergeHistogram(histogram: Bins, other: Bins): void {
  if (other.least > other.greatest) return;
  cover(histogram, other.least, other.greatest);
  pour(other, histogram);
}

/** The counts in so many equal stretches from the least number to the greatest. */
export function barsOf(histogram: Bins, count: number): number[] {
  const { least, greatest } = histogram;
  const bars: number[] = Array(count).fill(0);
  eachBin(histogram, (start, numbers) => {
    // Halves cannot overflow.
    const share = (Math.max(start, least) / 2 - least / 2) / (greatest / 2 - least / 2) || 0;
    (bars[Math.min(Math.floor(share * count), count - 1)] as number) += numbers;
  });
  return bars;
}

function cover(histogram: Bins, low: number, high: number): void {
  const least = Math.min(histogram.least, low);
  const greatest = Math.max(histogram.greatest, high);
  let { width } = histogram;
  // The number of a bin has to be exact.
  const size = Math.max(-least, greatest) / 2 ** 52;
  while (width < size || Math.floor(greatest / width) - Math.floor(least / width) >= BINS) width *= 2;
  if (width > histogram.width) {
    const before = { ...histogram };
    Object.assign(histogram, { width, counts: new Float64Array(BINS) });
    pour(before, histogram);
  }
  histogram.least = least;
  histogram.greatest = greatest;
}

function pour(from: Bins, { counts, width }: Bins): void {
  eachBin(from, (start, numbers) => ((counts[Math.floor(start / width) & (BINS - 1)] as number) += numbers));
}

function eachBin(
  { counts, width, least, greatest }: Bins,
  take: (start: number, numbers: number) => void,
): void {
  for (let bin = Math.floor(least / width); bin <= greatest / width; bin++)
    take(Math.max(bin * width, least), counts[bin & (BINS - 1)] as number);
}
