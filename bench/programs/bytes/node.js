import { once } from 'node:events';
import { closeSync, createReadStream, fstatSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { runWorkload } from './workloads.js';

const WIDTH = Float64Array.BYTES_PER_ELEMENT;

await runWorkload({
  storeDoubles(path, values) {
    const file = openSync(path, 'w');
    writeSync(file, values);
    closeSync(file);
  },

  loadDoubles(path) {
    const file = openSync(path, 'r');
    const values = new Float64Array(fstatSync(file).size / WIDTH);
    readSync(file, values);
    closeSync(file);
    return values;
  },

  createQueue(path) {
    const file = openSync(path, 'w+');
    let head = 0;
    return {
      enqueue: (piece) => writeSync(file, piece),
      dequeue(target) {
        head += readSync(file, target, 0, target.length, head);
      },
      // A ByteQueue deletes its file too.
      close() {
        closeSync(file);
        unlinkSync(path);
      },
    };
  },

  openDoubles(path) {
    const file = openSync(path, 'r');
    const value = new Float64Array(1);
    return {
      length: fstatSync(file).size / WIDTH,
      get(index) {
        readSync(file, value, 0, WIDTH, index * WIDTH);
        return value[0];
      },
      close: () => closeSync(file),
    };
  },

  eachLine(path, visit) {
    const lines = createInterface({ input: createReadStream(path), crlfDelay: Infinity });
    return once(lines.on('line', visit), 'close');
  },
});
