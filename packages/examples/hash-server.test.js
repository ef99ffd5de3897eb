import { spawn } from 'node:child_process';
import { pbkdf2Sync } from 'node:crypto';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';

test('of ten times the requests that fit, the rest get 503, and the server then serves again', async () => {
  const server = spawn(process.execPath, [fileURLToPath(new URL('hash-server.js', import.meta.url))]);
  onTestFinished(() => server.kill());
  const url = String(await once(server.stdout, 'data')).trim();
  const post = async (password) => {
    const response = await fetch(url, { method: 'POST', body: password });
    return { password, status: response.status, body: await response.text() };
  };

  const answers = await Promise.all(Array.from({ length: 60 }, (_, index) => post(`password ${index}`)));
  const served = answers.filter(({ status }) => status === 200);
  expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([200, 503]));
  expect(served.length).toBeGreaterThanOrEqual(6);
  for (const { password, body } of [served.at(-1), await post('one more')]) {
    const [salt, hash] = body.split(':');
    expect(hash).toBe(pbkdf2Sync(password, salt, 100_000, 32, 'sha256').toString('hex'));
  }
  const stats = await (await fetch(`${url}stats`)).json();
  expect(stats).toMatchObject({ queued: 0, running: 0, done: served.length + 1, failed: 0, threads: 2 });
});
