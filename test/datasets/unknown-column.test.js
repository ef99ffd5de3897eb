import { expect, test } from 'vitest';
import { failEveryWay } from '../support/datasets.js';
import { memorySandbox } from '../support/sandbox.js';

test('a column that an earlier step dropped is refused, with the columns that are left', async () => {
  const box = memorySandbox();
  const people = box.write('people.csv', 'id,name,age\n1,Ada,36\n');
  const { code, message } = await failEveryWay(box, (open) =>
    open(people).select(['id', 'name']).sort('age').toArray(),
  );
  expect(code).toBe('SPILLWAY_OPTION');
  expect(message).toMatch(/^There is no column 'age'\. At this step the columns are: .*id.*name'?$/);
});
