import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { BenchError } from '../harness/error.js';

/** Checks that outputs hold exactly the records of one input, in order. It shares no code with Spillway. */
export class Verifier {
  #input;
  #reader;
  #inputTally;
  #passed = new Set();

  /** `reader.tally(path)` resolves to a file's Tally; `reader.inspect` does so too, and rejects on disorder. */
  constructor(input, reader) {
    this.#input = input;
    this.#reader = reader;
  }

  /**
   * Rejects unless `output` is the input, sorted stably with every byte intact. A peer may be allowed less:
   * - `unstable`: equal keys come in any order.
   * - `retyped`: the number 12 comes back as 12.0.
   * - `quotesText`: every text cell comes back in quotes.
   * - `sortsHeader`: the header lands among the rows.
   * - `unsorted`: the output is a plain copy.
   */
  async verify(output, allowances = {}) {
    if (!existsSync(output)) throw new BenchError('no output was written');
    // A digest is much quicker than parsing, and most rounds write the same bytes again.
    const digest = await digestOf(output);
    const verdict = `${digest} ${JSON.stringify(allowances)}`;
    if (this.#passed.has(verdict) || this.#passed.has(`${digest} {}`)) return;

    if (allowances.unsorted && digest === (await digestOf(this.#input))) {
      this.#passed.add(verdict);
      return;
    }

    this.#inputTally ??= await this.#reader.tally(this.#input);
    const expected = this.#inputTally;
    const actual = await (allowances.unsorted
      ? this.#reader.tally(output)
      : this.#reader.inspect(output, allowances));
    if (actual.count !== expected.count) {
      throw new BenchError(`the output has ${actual.count} records, the input ${expected.count}`);
    }
    if (actual.sum !== expected.sum)
      throw new BenchError('the records of the output are not those of the input');
    this.#passed.add(verdict);
  }
}

export async function digestOf(path) {
  const hash = createHash('sha1');
  for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 20 })) hash.update(chunk);
  return hash.digest('hex');
}
