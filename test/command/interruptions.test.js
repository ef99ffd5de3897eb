import { once } from 'node:events';
import { readdirSync, readlinkSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { BIN, startNode } from '../support/command.js';
import { sandbox } from '../support/sandbox.js';

const lines = Array.from({ length: 300_000 }, (_, index) => `${(index * 7919) % 300_007}\n`).join('');

function hasSpilled({ pid }, folder) {
  return readdirSync(`/proc/${pid}/fd`).some((fd) =>
    readlinkSync(`/proc/${pid}/fd/${fd}`).startsWith(folder),
  );
}

test.each(['SIGINT', 'SIGTERM', 'SIGKILL'])(
  '%s after the first spill leaves the temp folder empty and the old output whole',
  async (signal) => {
    const box = sandbox();
    const { child, ended } = startNode([
      BIN,
      'sort',
      '-S',
      '64K',
      '-T',
      box.spill,
      '-o',
      box.write('out', 'old'),
    ]);
    child.stdin.write(lines);
    await vi.waitFor(() => expect(hasSpilled(child, box.spill) && readdirSync(box.spill)).toEqual([]), {
      timeout: 30_000,
    });
    child.kill(signal);
    expect(await ended).toEqual({ status: null, signal, stderr: '' });
    const temporary = signal === 'SIGKILL' ? [expect.stringMatching(/^\.spillway-.*\.tmp$/)] : [];
    expect([box.list(), box.read('out')]).toEqual([[...temporary, 'out', 'spill'], 'old']);
  },
);

test('a reader that leaves early ends the command quietly', async () => {
  const box = sandbox();
  const { child, ended } = startNode([BIN, 'sort', '-S', '64K', '-T', box.spill, box.write('in', lines)]);
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect(await ended).toEqual({ status: 0, signal: null, stderr: '' });
  expect(box.list()).toEqual(['in', 'spill']);
});

test('bad input ends the command while its writer is still there', async () => {
  const { child, ended } = startNode([BIN, 'sort', '--format', 'jsonl', '-S', '64K']);
  child.stdin.write('not JSON\n'.repeat(20_000));
  expect(await ended).toMatchObject({ status: 2, stderr: expect.stringContaining('standard input, line 1') });
});
