// What the tests of the cluster run on workers.
import { appendFileSync, existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** Ends when the test has made the file. */
export async function until(path) {
  while (!existsSync(path)) await sleep(20);
  return 'done';
}

/** Gives half of its items, says so, and gives the rest when the test has made the file. */
export async function* pausing({ shard, path }, job) {
  for (let index = 0; index < 20_000; index++) {
    if (index === 10_000 && path) {
      job.progress(process.pid);
      await until(path);
    }
    yield { shard, index };
  }
}

/** Each shard meets its shapes in another order, and together they have more than a table of shapes holds. */
export function* shaped(shard) {
  for (let index = 0; index < 300; index++)
    yield {
      key: (index * 31 + shard) % 50,
      [`f${(index + shard * 7) % 90}`]: { url: `u${index}`, at: new Date(shard) },
    };
}

export function open({ log }) {
  appendFileSync(log, 'open\n');
  return { log, calls: 0 };
}
export const close = ({ log, calls }) => appendFileSync(log, `close after ${calls}\n`);

export function lookUp(index, { data, state }) {
  if (state) state.calls++;
  return [data.table[index], Buffer.isBuffer(data.table)];
}
export const lookUpAll = (indexes, job) => indexes.map((index) => lookUp(index, job));

export const noSevens = (row) => {
  if (row.n % 7 === 0) throw new RangeError(`${row.n} is unlucky`);
  return row;
};

/** As `noSevens`, but the first worker to reach the row `data.n` is killed there. */
export function fatal(row, { data }) {
  if (row.n === data.n && !existsSync(data.path)) {
    appendFileSync(data.path, '');
    process.kill(process.pid, 'SIGKILL');
  }
  return noSevens(row);
}

export function* endless(start) {
  for (let n = start; ; n++) yield { n };
}

export default until;
