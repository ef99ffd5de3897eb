// What the tests run in threads.
import { writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { threadId } from 'node:worker_threads';

function spin(ms = Infinity) {
  for (const end = performance.now() + ms; performance.now() < end; );
}

/** Blocks until the test sets the element. */
function waitFor(flags, index) {
  while (Atomics.load(flags, index) === 0) Atomics.wait(flags, index, 0, 5);
}

export const rowOf = (shard, index) => ({
  shard,
  index,
  key: (index * 7919 + shard) % 1000,
  text: 'é'.repeat(index % 7),
});

export function* rows({ shard, count, finished }, job) {
  for (let index = 0; index < count; index++) yield rowOf(shard, index);
  job.progress(count);
  if (finished) Atomics.add(finished, 0, 1);
}

export async function* slowRows({ shard, count }) {
  for (let index = 0; index < count; index++) yield sleep(1, rowOf(shard, index));
}

export const each = (values) => values;

export function* vectors({ shard, lengths }) {
  // One array is filled again and again, as a thrifty producer would.
  const numbers = new Float64Array(Math.max(...lengths));
  for (const [index, length] of lengths.entries()) yield numbers.fill(shard + index / 8).subarray(0, length);
}

export function* endless(shard) {
  for (let index = 0; ; index++) yield rowOf(shard, index);
}

export function* oneThenBlock(flags) {
  yield 'first';
  waitFor(flags, 0);
  yield 'second';
}

export async function* misbehave({ how, path }) {
  try {
    yield* [1, 2];
    if (how === 'exit') process.exit(0);
    if (how === 'throw') throw new TypeError('no more');
    if (how === 'spin') spin();
    if (how === 'wait') await new Promise(() => {});
    if (how === 'function') yield { call() {} };
    for (;;) yield 3;
  } finally {
    if (path) writeFileSync(path, 'cleaned up');
  }
}

export const keyOf = (row) => -row.key;
export const byKey = (a, b) => a.key - b.key;
export const jsonCodec = {
  encode: (value) => Buffer.from(JSON.stringify(value)),
  decode: (bytes) => ({ ...JSON.parse(Buffer.from(bytes).toString()), isDecoded: true }),
};
export { gzipCompressor } from './compressor.js';

export default (number) => number * 2;
export const echo = (value) => value;
export const describe = (value) => ({ isBuffer: Buffer.isBuffer(value.bytes), threadId });
export const nap = (ms) => sleep(ms, { ms, threadId });
export const padded = (index) => String(index).padStart(1000);

export function hold({ flags, index }) {
  waitFor(flags, index);
  return index;
}

export function report(count, job) {
  for (let step = 1; step <= count; step++) job.progress(step);
  return 'done';
}

export function flaky({ how, until }, job) {
  if (job.attempt >= until) return job.attempt;
  if (how === 'exit') process.exit(1);
  if (how === 'spin') spin();
  throw new Error(`try ${job.attempt}`);
}

export async function obey({ how, seen }, job) {
  job.progress('started');
  const { signal } = job;
  if (how === 'poll') while (!signal.aborted);
  else await sleep(1e6, 0, { signal }).catch(() => {});
  Atomics.store(seen, 0, 1);
}

class ParseError extends SyntaxError {}

export function fail(how) {
  if (how === 'range')
    throw Object.assign(new RangeError('too far', { cause: new TypeError('inner') }), {
      code: 'E_FAR',
      row: { at: 7 },
    });
  if (how === 'own class') throw new ParseError('bad');
  if (how === 'null') throw null;
  if (how === 'exit') process.exit(0);
  if (how === 'later') return new Promise(() => setTimeout(() => fail('range')));
  if (how === 'function') return () => {};
  if (how === 'heap') for (const kept = []; ; ) kept.push(Array(1e5).fill(0.5));
  return how;
}
