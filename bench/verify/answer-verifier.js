import { BenchError } from '../harness/error.js';
import { ANSWERS, eachRow } from './answers.js';
import { Tally } from './tally.js';
import { digestOf } from './verifier.js';

/** Checks the outputs of one workload against its answer. */
export class AnswerVerifier {
  #answer;
  #inputs;
  #expected;
  #passed = new Set();

  constructor(workload, inputs) {
    this.#answer = ANSWERS[workload];
    this.#inputs = inputs;
  }

  /** A peer may be `unordered`, or `headless`: it writes no header. */
  async verify(output, { unordered = false, headless = false } = {}) {
    const verdict = `${await digestOf(output)} ${unordered}`;
    if (this.#passed.has(verdict)) return;
    if (!this.#expected) {
      this.#expected = new Tally();
      await this.#answer.expect(this.#inputs, this.#expected);
    }

    const actual = new Tally();
    let previous;
    await eachRow(output, this.#answer.hasHeader && !headless, (line, index) => {
      const [hash, key] = this.#answer.read(line, index);
      if (!unordered && index > 0 && !(previous < key))
        throw new BenchError(`output row ${index + 1} is out of order: ${line}`);
      previous = key;
      actual.add(hash);
    });
    if (actual.count !== this.#expected.count)
      throw new BenchError(`the output has ${actual.count} rows, and should have ${this.#expected.count}`);
    if (actual.sum !== this.#expected.sum)
      throw new BenchError('the rows of the output are not the right ones');
    this.#passed.add(verdict);
  }
}
