// Usage of every program here: PROGRAM '{ workload, expected: { count, checksum }, input?, output, rows }'

import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { reportFigures } from '../../harness/figures.js';
import { Digest, digestOfFile } from '../../verify/bytes.js';
import { emptyBatches, filledBatches } from '../../workloads/pieces.js';

const { workload, expected, input, output, rows } = JSON.parse(process.argv[2]);
let seconds = 0;

async function timed(work) {
  const start = performance.now();
  const result = await work();
  seconds += (performance.now() - start) / 1000;
  return result;
}

/** Each resolves to the Digest of what the contender gave, which is taken off the clock. */
const WORKLOADS = {
  async 'store-array'({ storeDoubles }) {
    const { buffer, byteOffset, length } = readFileSync(input);
    const values = new Float64Array(buffer, byteOffset, length / Float64Array.BYTES_PER_ELEMENT);
    await timed(() => storeDoubles(output, values));
    return digestOfFile(output);
  },

  async 'load-array'({ loadDoubles }) {
    return new Digest().add(await timed(() => loadDoubles(input)));
  },

  // A checksum of each line costs more than reading it, so the timed pass only measures the lines.
  async 'read-line'({ eachLine }) {
    let lines = 0;
    let characters = 0;
    await timed(() =>
      eachLine(input, (line) => {
        lines++;
        characters += line.length;
      }),
    );
    assert.equal(lines, rows);

    const digest = new Digest();
    await eachLine(input, (line) => {
      digest.add(`${line}\n`);
      characters -= line.length;
    });
    assert.equal(characters, 0, 'the two passes gave different lines');
    return digest;
  },

  async 'byte-queue'({ createQueue }) {
    const queue = await timed(() => createQueue(output));
    const timeEach = (batch, method) =>
      timed(() => {
        for (const piece of batch) queue[method](piece);
      });
    for (const batch of filledBatches(rows)) await timeEach(batch, 'enqueue');

    const digest = new Digest();
    for (const batch of emptyBatches(rows)) {
      await timeEach(batch, 'dequeue');
      for (const piece of batch) digest.add(piece);
    }
    await timed(() => queue.close());
    return digest;
  },

  async 'file-array'({ openDoubles }) {
    // Filled, so that its pages are not first touched on the clock.
    const values = new Float64Array(rows).fill(Number.NaN);
    await timed(() => {
      const array = openDoubles(input);
      assert.equal(array.length, rows);
      for (let index = 0; index < array.length; index++) values[index] = array.get(index);
      array.close();
    });
    return new Digest().add(values);
  },
};

export async function runWorkload(contender) {
  const digest = await WORKLOADS[workload](contender);
  assert.deepEqual({ ...digest }, expected);
  rmSync(output, { force: true });
  reportFigures({ seconds });
}
