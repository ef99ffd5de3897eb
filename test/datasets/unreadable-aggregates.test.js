import { expect, test } from 'vitest';
import { everyWay } from '../support/datasets.js';
import { sandbox } from '../support/sandbox.js';

test.each([
  [{ n: 'count:v', total: 'sum:v' }, { n: 2, total: 1 }, "left out of 'total', but not of 'n'."],
  [{ z: 'last:v', a: 'min:v', b: 'max:v' }, { z: 'NA', a: 1, b: 1 }, "left out of 'a', 'b', but not of 'z'."],
  [{ n: 'count:v:number', total: 'sum:v' }, { n: 1, total: 1 }, 'taken for missing.'],
])('the warning tells which of %j lack a value that is no number', async (aggregates, row, outcome) => {
  const box = sandbox();
  const input = box.write('in.csv', 'k,v\na,1\na,NA\n');
  const result = await everyWay(box, async (open) => {
    const { warnings } = await open(input).group('k', aggregates).write(box.path('out.jsonl'));
    return [JSON.parse(box.read('out.jsonl')), warnings.map(({ message }) => message)];
  });
  expect(result).toEqual([{ k: 'a', ...row }, [expect.stringContaining(`The value was ${outcome}`)]]);
});
