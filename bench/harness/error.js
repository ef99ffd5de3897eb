/** A failure whose message says it all, so it is printed without a stack trace. */
export class BenchError extends Error {
  name = 'BenchError';
}
