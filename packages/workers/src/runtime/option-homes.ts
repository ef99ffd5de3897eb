// Where an option belongs, for the error of a call that does not take it.

import { SPILL_OPTIONS, WORK_OPTIONS } from './options.js';

type Home = [name: string, sentence: string];

const homes = (names: readonly string[], example: (name: string) => string): Home[] =>
  names.map((name) => [name, `It belongs to ${example(name)}.`]);

const TRIES = ['retries', 'backoff', 'timeout', 'rate'];
const OF_TASK = homes(
  ['expose', 'data', 'setup', 'teardown'],
  (name) => `the task: give task(fn, { ${name} }) in place of fn`,
);

/** For `dataset` and its steps. */
export const DATASET_HOMES: ReadonlyMap<string, string> = new Map([
  ...OF_TASK,
  ...homes(
    [...TRIES, 'concurrency'],
    (name) => `the step that makes the calls, as in dataset(source).map(fn, { ${name} })`,
  ),
  ...homes(
    ['rejects', 'strict', ...WORK_OPTIONS, ...SPILL_OPTIONS],
    (name) => `the dataset, as in dataset(source, { ${name} })`,
  ),
]);

/** For `run`, `map`, `produce` and a pool. */
export const JOB_HOMES: ReadonlyMap<string, string> = new Map([
  ...OF_TASK,
  ...homes(
    [...TRIES, 'signal'],
    (name) =>
      `a call such as map(fn, inputs, { ${name} }), or to a dataset${name === 'signal' ? '' : "'s step"}`,
  ),
  ...homes(['concurrency'], () => 'the pool, as in new Pool({ concurrency }).map(fn, inputs)'),
  ...homes(['rejects'], () => 'a dataset. To go on after a job has failed, give map the option settle'),
]);
