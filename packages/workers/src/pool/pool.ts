import { availableParallelism } from 'node:os';
import { checkCount, checkNames, SpillwayError } from '#core';
import type { SortStats } from '../sort/stats.js';
import type { FileInput } from '../sort-file/input/inputs.js';
import { checkSortFileOptions, type SortFileOptions } from '../sort-file/options.js';
import type { FileOutput } from '../sort-file/output/outputs.js';
import { sortFile } from '../sort-file/sort-file.js';
import { Crew } from './crew.js';
import { Operation } from './operation.js';

export interface PoolOptions {
  /** Default: one for each core. */
  threads?: number;
}

export class Pool {
  readonly #crew: Crew;
  readonly #closing = new AbortController();

  constructor(options: PoolOptions = {}) {
    checkNames('Pool', options, ['threads']);
    this.#crew = new Crew(checkCount('threads', options.threads ?? availableParallelism(), 1));
  }

  async sortFile(
    input: FileInput | readonly FileInput[],
    output: FileOutput,
    options: SortFileOptions = {},
  ): Promise<SortStats> {
    const settings = checkSortFileOptions(options, this.#crew.size, {});
    const operation = new Operation(this.#crew, [settings.signal, this.#closing.signal]);
    return operation.complete(() => sortFile(operation, input, output, settings));
  }

  async close(): Promise<void> {
    this.#closing.abort(new SpillwayError('SPILLWAY_CLOSED', 'The pool has been closed'));
    await this.#crew.stop();
  }
}
