import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { ROOT, runScript } from '../support/command.js';
import { range } from '../support/threads.js';

const script = (input, call = 'run(chatter, input, options)') => `
  import { map, run, task } from 'spillway';
  const [chatter, input] = [task('test/tasks/console.js'), ${JSON.stringify(input)}];
  const options = { timeout: input.ending === 'spin' ? 300 : undefined };
  await ${call}.catch(() => {});
  process.stdout.write('settled\\n');
  process.exit(0);`;
const linesOf = (numbers) => numbers.map((number) => `${number}\n`).join('');

test.each(['return', 'throw', 'exit', 'spin'])(
  'all console output of a job that would %s comes before its end',
  (ending) => {
    for (const call of [undefined, 'map(chatter, [input], options).toVec()']) {
      expect(runScript(script({ lines: 100, ending }, call))).toMatchObject({
        status: 0,
        stdout: `${linesOf(range(100).filter((line) => line % 10 < 9))}settled\n`,
        stderr: linesOf(range(100).filter((line) => line % 10 === 9)),
      });
    }
  },
);

test('megabytes of console output reach a slow reader before the result does', () => {
  const env = { ...process.env, SCRIPT: script({ lines: 5000, width: 999 }) };
  const command = `"${process.execPath}" --input-type=module -e "$SCRIPT" 2>/dev/null | (sleep 1; grep -c '^[0-9]')`;
  expect(spawnSync('sh', ['-c', command], { cwd: ROOT, env, encoding: 'utf8' }).stdout).toBe('4500\n');
});
