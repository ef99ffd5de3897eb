import { expect, test } from 'vitest';
import { spillway } from '../support/command.js';
import { sandbox } from '../support/sandbox.js';

const PLAN = { status: 0, stdout: expect.stringMatching(/^Pipeline 1\n/) };
const REFUSAL = { status: 2, stdout: '', stderr: expect.stringContaining('There is no option --explain') };

test.each([
  ['sort in.csv --by n', REFUSAL],
  ['worker', REFUSAL],
  ['map in.csv --task ./same.mjs --rejects bad.jsonl', PLAN],
  ['convert in.csv --rejects bad.jsonl', PLAN],
  ['group in.csv --by n', PLAN],
  ['join in.csv in.csv --on n', PLAN],
  ['distinct in.csv', PLAN],
  ['shuffle in.csv', PLAN],
])('%s touches no file under --explain', (line, outcome) => {
  const box = sandbox();
  box.write('in.csv', 'n\nb\na\n');
  box.write('same.mjs', 'export default (row) => row;');
  for (const name of ['out.csv', 'bad.jsonl']) box.write(name, 'precious');
  const before = box.list();
  expect(spillway(`${line} --explain -o out.csv`.split(' '), { cwd: box.dir })).toMatchObject(outcome);
  expect([box.read('out.csv'), box.read('bad.jsonl'), box.list()]).toEqual(['precious', 'precious', before]);
});
