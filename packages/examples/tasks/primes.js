/** Counts the primes below a bound. To show retries, its first try at a million fails. */
export default function countPrimes(bound, job) {
  if (bound === 1e6 && job.attempt === 1) throw new Error('a passing fault');
  const isComposite = new Uint8Array(bound);
  let count = 0;
  for (let number = 2; number < bound; number++) {
    if (number === bound / 2) job.progress(`half way on try ${job.attempt}`);
    if (isComposite[number]) continue;
    count++;
    for (let multiple = number * number; multiple < bound; multiple += number) isComposite[multiple] = 1;
  }
  return count;
}
