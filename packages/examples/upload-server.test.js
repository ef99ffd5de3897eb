import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { sandbox } from '../../test/support/sandbox.js';

test('an upload is committed only if all its rows pass', async () => {
  const box = sandbox();
  const server = spawn(process.execPath, [
    fileURLToPath(new URL('upload-server.js', import.meta.url)),
    box.path('orders.jsonl'),
  ]);
  onTestFinished(() => server.kill());
  const url = String(await once(server.stdout, 'data')).trim();
  const upload = async (body) => {
    const response = await fetch(url, { method: 'PUT', body });
    return [response.status, await response.text()];
  };
  // 20 MB, which is more than the server keeps in memory.
  const orders = Array.from({ length: 20_000 }, (_, id) => ({
    id: String(id),
    city: 'x'.repeat(1000),
    amount: id / 4,
  }));
  const csv = `id,city,amount\n${orders.map((order) => `${Object.values(order)}\n`).join('')}`;
  const committed = orders.map((order) => `${JSON.stringify(order)}\n`).join('');

  expect(await upload(csv)).toEqual([200, 'Committed 20000 orders\n']);
  expect(await upload(`${csv}1,Oslo,much\n`)).toEqual([400, 'Row 20001 needs an id and an amount\n']);
  expect(box.read('orders.jsonl') === committed).toBe(true);
});
