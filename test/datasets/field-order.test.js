import { expect, test } from 'vitest';
import { everyWay, pool } from '../support/datasets.js';
import { memorySandbox as sandbox } from '../support/sandbox.js';

const ROW = '{"name":"a","2021":1,"2020":{"all":[{"x":1,"2":3}],"7":2}}';
const CELL = '"{""all"":[{""x"":1,""2"":3}],""7"":2}"';

function written(box, source, name, steps = (rows) => rows, options = {}) {
  return everyWay(box, async (open) => {
    await steps(open(source, options)).write(box.path(name));
    return box.read(name);
  });
}

test.each([
  ['in.jsonl', `${ROW}\n`],
  ['in.json', `[${ROW}]`],
  ['in.json', `{"2020":0,"data":{"rows":[\n${ROW}]}}`],
])('fields named like integers keep the order that they have in %s', async (name, text) => {
  const box = sandbox();
  const path = box.write(name, text);
  for (const steps of [undefined, (rows) => rows.filter((row) => row.name).sort('name')]) {
    expect(await written(box, path, 'out.csv', steps)).toBe(`name,2021,2020\na,1,${CELL}\n`);
    expect(await written(box, path, 'out.json', steps)).toBe(`[\n${ROW}\n]\n`);
  }
  for (const binary of ['out.parquet', 'out.arrow']) {
    await written(box, path, binary);
    expect(await written(box, box.path(binary), 'out.jsonl')).toBe(`${ROW}\n`);
  }
});

test('each row of JSON keeps its own order', async () => {
  const box = sandbox();
  const rows = ['{"k":1,"9":1,"3":2}', '{"3":1,"k":2,"10":0,"9":2}'];
  const path = box.write('in.jsonl', rows.join('\n'));
  expect(await written(box, path, 'out.json')).toBe(`[\n${rows.join(',\n')}\n]\n`);
});

test('the columns of a table, a selection and a join keep their order in JSON', async () => {
  const box = sandbox();
  const path = box.write('in.csv', 'name,2021,2020\na,1,2\n');
  const right = box.write('right.csv', 'name,z,1999\na,3,4\n');
  expect(await written(box, path, 'out.jsonl')).toBe('{"name":"a","2021":"1","2020":"2"}\n');
  expect(await written(box, path, 'out.jsonl', (rows) => rows.select(['2021', 'name']))).toBe(
    '{"2021":"1","name":"a"}\n',
  );
  const joined = await everyWay(box, async (open) => {
    await open(path).join(open(right), { on: 'name' }).write(box.path('out.jsonl'));
    return box.read('out.jsonl');
  });
  expect(joined).toBe('{"name":"a","2021":"1","2020":"2","z":"3","1999":"4"}\n');
});

test('the rows of a function are written in the order that JavaScript gives them', async () => {
  const box = sandbox();
  const text = await written(box, box.write('in.jsonl', ROW), 'out.jsonl', (rows) =>
    rows.map((row) => ({ ...row })),
  );
  expect(text).toBe(`${JSON.stringify(JSON.parse(ROW))}\n`);
});

test('late columns, parts, the right side of a join and a schema have that order too', async () => {
  const box = sandbox();
  const path = box.write('in.jsonl', '{"name":"a","2021":1}\n{"name":"b","z":1,"1999":3}\n');
  expect(await written(box, path, 'out.csv')).toBe('name,2021,z,1999\na,1,,\nb,,1,3\n');
  await pool.dataset(path).writeParts(box.path('parts'), { format: 'csv' });
  expect(box.read('parts/part-00000.csv')).toBe(box.read('out.csv'));
  const schema = await everyWay(box, (open) => open(path).schema());
  expect(schema.map(({ name }) => name)).toEqual(['name', '2021', 'z', '1999']);
  const [left, right] = [box.write('l.jsonl', '{"k":1,"a":2}'), box.write('r.jsonl', '{"k":1,"q":3,"7":4}')];
  const joined = await everyWay(box, async (open) => {
    await open(left).join(open(right), { on: 'k' }).write(box.path('out.jsonl'));
    return box.read('out.jsonl');
  });
  expect(joined).toBe('{"k":1,"a":2,"q":3,"7":4}\n');
});
