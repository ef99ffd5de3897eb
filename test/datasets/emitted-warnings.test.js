import { expect, onTestFinished, test, vi } from 'vitest';
import { pool } from '../support/datasets.js';
import { sandbox } from '../support/sandbox.js';

/** Returns a function that gives the messages which Node has been handed so far. */
function listen() {
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.map(([message]) => message);
}

const ENDS = {
  count: (rows) => rows.count(),
  toArray: (rows) => rows.toArray(),
  toVec: async (rows) => (await rows.toVec()).close(),
  'a loop': async (rows) => {
    for await (const _ of rows);
  },
  batches: async (rows) => {
    for await (const _ of rows.batches());
  },
  'a loop that is left early': async (rows) => {
    for await (const _ of rows) break;
  },
  'a limit': (rows) => rows.toArray(),
};

test.for(Object.keys(ENDS))('%s tells Node once of a line that was left out', async (end) => {
  const messages = listen();
  const path = sandbox().write('in.csv', `# made today\nk,v\n${'a,1\n'.repeat(200_000)}`);
  const rows = pool
    .dataset(path, { memory: '1MiB', types: { v: 'number' } })
    .limit(end === 'a limit' ? 1 : Infinity);
  await ENDS[end](rows);
  expect(messages()).toEqual([expect.stringContaining('line 1 was taken for a comment')]);
  expect(rows.stats.warnings).toStrictEqual([{ message: messages()[0], count: 1, file: path, line: 1 }]);
});

test.for([
  ['a footer', 'in.csv', 'k,v\na,1\nb,2\nTotal,3\n', /taken for a footer/],
  ['a title', 'in.csv', 'Report\n\nk,v\na,1\nb,2\n', /taken for titles/],
  ['a quoting', 'in.csv', "'k','v'\n'a,b',1\n'c',2\n", /single quotes/],
  ['a value taken for missing', 'in.csv', 'k,v\na,1\na,2\na,some\n', /taken for missing/],
  ['a rounded number', 'in.jsonl', '{"k":"a","v":1,"id":12345678901234567891}\n', /rounded/],
])('Node is told of %s', async ([, name, text, message]) => {
  const messages = listen();
  const rows = pool.dataset(sandbox().write(name, text)).map((row) => row);
  await rows.group('k', { sum: 'sum:v' }).toArray();
  expect(messages()).toEqual([expect.stringMatching(message)]);
});

test('Node is told nothing where stats are returned, or where no row has changed', async () => {
  const [messages, box] = [listen(), sandbox()];
  const written = await pool.dataset(box.write('a.csv', '# note\nk,v\na,1\n')).write(box.path('out.csv'));
  const sorted = pool.dataset(box.write('b.csv', 'k,v\na,1\nb,some\n')).sort('v:number');
  await sorted.toArray();
  expect([written.warnings.length, sorted.stats.warnings.length, messages()]).toEqual([1, 1, []]);
});
