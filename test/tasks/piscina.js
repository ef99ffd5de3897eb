import { workerData } from 'node:worker_threads';

export default (number) => number * 2;
export const whose = () => workerData;
export const keep = (data) => data;

export function raise(flags) {
  Atomics.store(flags, 0, 1);
  Atomics.notify(flags, 0);
}

export function spin(flags) {
  raise(flags);
  for (;;);
}

export function* count(length) {
  for (let n = 0; n < length; n++) yield { n };
}
