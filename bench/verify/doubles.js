import { open } from 'node:fs/promises';
import { BenchError } from '../harness/error.js';
import { Tally } from './tally.js';

/** The `tally` and `inspect` that a Verifier needs, for a raw array of 64-bit floats. */
export const doublesReader = {
  tally: (path) => scan(path, { sorted: false }),
  inspect: (path) => scan(path, { sorted: true }),
};

async function scan(path, { sorted }) {
  const values = new Float64Array(2 ** 17);
  const halves = new Int32Array(values.buffer);
  const tally = new Tally();
  let previous = -Infinity;

  const file = await open(path);
  try {
    for (;;) {
      const { bytesRead } = await file.read(values, 0, values.byteLength);
      if (bytesRead === 0) return tally;
      const count = bytesRead / values.BYTES_PER_ELEMENT;
      if (!Number.isInteger(count)) throw new BenchError(`${path} ends in the middle of a value`);
      for (let i = 0; i < count; i++) {
        tally.add(scramble(scramble(halves[2 * i]) ^ halves[2 * i + 1]));
        if (sorted && !(previous <= values[i])) {
          throw new BenchError(`output value ${tally.count} is out of order: ${values[i]} after ${previous}`);
        }
        previous = values[i];
      }
    }
  } finally {
    await file.close();
  }
}

/** MurmurHash3's finaliser. It is one to one, so a change to either half of a value changes its hash. */
function scramble(bits) {
  const first = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}
