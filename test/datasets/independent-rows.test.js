import { expect, onTestFinished, test } from 'vitest';
import { everyWay, jsonLines, pool } from '../support/datasets.js';
import { openFilesIn, sandbox } from '../support/sandbox.js';

const range = (length, make) => Array.from({ length }, (_, index) => make(index));

test('a row with no match has null for every field of the other side, however many', async () => {
  const box = sandbox();
  const right = box.write('right.jsonl', jsonLines(range(12_000, (k) => ({ k, [`f${k}`]: k }))));
  const widths = await everyWay(box, (open) =>
    open({ values: [{ k: -1 }] })
      .join(open(right), { on: 'k', type: 'left' })
      .map((row) => Object.keys(row).length)
      .toArray(),
  );
  expect(widths).toEqual([12_001]);
});

test('the rows of a join share no object, from either side', async () => {
  const side = (name) =>
    range(3, () => ({
      k: 1,
      [name]: { list: [{ n: 0 }], at: new Date(0), bytes: Buffer.of(0), map: new Map([['n', [0]]]) },
    }));
  const seen = await everyWay(sandbox(), (open) =>
    open({ values: side('a') })
      .join(open({ values: side('b') }), { on: 'k' })
      .select(['a', 'b'])
      .map(({ a, b }) =>
        [a, b].flatMap(({ list, at, bytes, map }) => [
          ++list[0].n,
          at.setTime(at.getTime() + 1),
          ++bytes[0],
          ++map.get('n')[0],
        ]),
      )
      .toArray(),
  );
  expect(seen).toEqual(range(9, () => Array(8).fill(1)));
});

test('rows that a function makes of one object are apart for the next function', async () => {
  const values = range(50, (k) => ({ k, info: { n: 0 } }));
  const steps = [
    (rows) => rows.flatMap((row) => [row, { ...row }]),
    (rows) => rows.mapBatches((batch) => [...batch, ...batch], { size: 7 }),
    (rows) => rows.mapGroups('k', (group) => [...group, ...group]),
    (rows) => rows.flatMap((row) => [Object.assign(row, { self: row }), row]),
  ];
  for (const step of steps)
    expect(
      await everyWay(sandbox(), (open) =>
        step(open({ values }))
          .map((row) => ++row.info.n)
          .toArray(),
      ),
    ).toEqual(Array(100).fill(1));
});

test.each([10, 30_000])(
  'a second pass over a group of %i rows sees what the first changed',
  async (length) => {
    const box = sandbox();
    const path = box.write('in.jsonl', jsonLines(range(length, (n) => ({ k: 1, n, inner: {} }))));
    const totals = await everyWay(box, (open) =>
      open(path)
        .mapGroups('k', (rows) => {
          let [rank, before] = [0, undefined];
          for (const row of rows) {
            row.rank = ++rank;
            if (before) before.inner.next = row.n;
            before = row;
          }
          before.inner.next = rank;
          return rows;
        })
        .group([], { rows: 'count', ranks: 'sum:rank', nexts: 'sum:inner.next' })
        .toArray(),
    );
    const sum = (length * (length + 1)) / 2;
    expect(totals).toEqual([{ rows: length, ranks: sum, nexts: sum }]);
  },
);

test('changes that a large group cannot keep are an error with the remedy, even with rejects', async () => {
  const box = sandbox();
  const values = range(30_000, (n) => ({ k: 1, n }));
  const rows = pool.dataset({ values }, { rejects: box.path('bad.jsonl') });
  const afterCollecting = (group) => {
    for (const row of [...group]) row.n++;
    return group;
  };
  const withFunctions = (group) => {
    for (const row of group) row.get = () => 1;
    return group;
  };
  for (const call of [afterCollecting, withFunctions])
    await expect(rows.mapGroups('k', call).count()).rejects.toThrow('const all = [...rows]');
  const remedied = rows.mapGroups('k', (group) => {
    const all = [...group];
    for (const row of all) row.n = 1;
    return all;
  });
  expect(await remedied.group([], { n: 'sum:n' }).toArray()).toEqual([{ n: 30_000 }]);
});

test.each(['mapGroups', 'join'])(
  'a function that is stopped within a large key leaves no file: %s',
  async (step) => {
    const box = sandbox();
    const controller = new AbortController();
    const channel = new BroadcastChannel('spinning');
    onTestFinished(() => channel.close());
    let filesWhileSpinning;
    channel.onmessage = () => {
      filesWhileSpinning = openFilesIn(box.spill);
      controller.abort();
    };
    const spin = () => {
      new BroadcastChannel('spinning').postMessage(1);
      for (;;);
    };
    const open = (values) => pool.dataset({ values }, { tmpDir: box.spill, signal: controller.signal });
    const large = open(range(3000, () => ({ k: 1, text: 'x'.repeat(1000) })));
    const rows =
      step === 'join'
        ? open([{ k: 1 }])
            .join(large, { on: 'k' })
            .map(spin)
        : large.mapGroups('k', spin);
    await expect(rows.count()).rejects.toMatchObject({ name: 'AbortError' });
    expect([filesWhileSpinning > 0, openFilesIn(box.spill)]).toEqual([true, 0]);
  },
);

test('a filter that changes its row changes no other', async () => {
  const rows = await everyWay(sandbox(), (open) =>
    open({ values: [{ tags: [] }] })
      .flatMap((row) => [{ ...row }, { ...row }])
      .filter((row) => row.tags.push('seen'))
      .toArray(),
  );
  expect(rows).toEqual([{ tags: ['seen'] }, { tags: ['seen'] }]);
});
