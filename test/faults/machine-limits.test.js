import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { cpuQuota } from '#workers';
import { BIN, ROOT } from '../support/command.js';
import { sandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

const V2 = '30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate';
const v1 = (root) =>
  [
    '34 32 0:31 / /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset',
    `33 32 0:30 ${root} /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct`,
    '42 32 0:39 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw',
  ].join('\n');
const V1_GROUPS = '5:cpuset:/\n3:cpu,cpuacct:/docker/abc\n0::/';
const cfs = (folder, quota) => ({
  [`cpu,cpuacct/${folder}cpu.cfs_quota_us`]: quota,
  [`cpu,cpuacct/${folder}cpu.cfs_period_us`]: '100000',
});

test.each([
  ['a container under cgroup v2', '0::/', V2, { 'cpu.max': '200000 100000' }, 2],
  ['v2 without a quota', '0::/a', V2, { 'a/cpu.max': 'max 100000' }, Infinity],
  [
    'v2 with a lower quota above',
    '0::/a/b',
    V2,
    { 'a/cpu.max': '75000 50000', 'a/b/cpu.max': '400000 100000' },
    1.5,
  ],
  [
    'a container under v1, which has only its own group mounted',
    V1_GROUPS,
    v1('/docker/abc'),
    cfs('', '300000'),
    3,
  ],
  ['a service under v1', V1_GROUPS, v1('/'), { ...cfs('', '-1'), ...cfs('docker/abc/', '50000') }, 0.5],
  ['v1 without a quota', V1_GROUPS, v1('/'), cfs('docker/abc/', '-1'), Infinity],
  ['a system without cgroups', '', '', {}, Infinity],
])('the CPU quota is found for %s', (_, cgroup, mountinfo, files, cores) => {
  const box = sandbox();
  const all = [
    ...Object.entries({ cgroup, mountinfo }).map(([name, text]) => [`proc/self/${name}`, text]),
    ...Object.entries(files).map(([name, text]) => [`sys/fs/cgroup/${name}`, text]),
  ];
  for (const [name, text] of all) {
    mkdirSync(dirname(box.path(name)), { recursive: true });
    box.write(name, `${text}\n`);
  }
  expect(cpuQuota(box.dir)).toBe(cores);
});

const limited = (kibibytes, args, env = {}) =>
  spawnSync('sh', ['-c', `ulimit -v ${kibibytes}; exec "$@"`, 'sh', process.execPath, ...args], {
    cwd: ROOT,
    encoding: 'utf8',
    env: { ...process.env, ...env },
  });
const lines = range(100_000).map((index) => `${(index * 7919) % 100_003}\n`);

test.each([2_000_000, 8_000_000])('under ulimit -v %i, a sort succeeds or names the limit', (kibibytes) => {
  const box = sandbox();
  const [input, output] = [box.write('in', lines.join('')), box.write('out', 'old')];
  const script = `
    import { sortFile } from 'spillway';
    await sortFile(${JSON.stringify(input)}, ${JSON.stringify(output)}, { memory: '1MiB', threads: 4 })
      .catch((error) => console.log(error.code, error.message));`;
  const { status, stdout } = limited(kibibytes, ['--input-type=module', '-e', script]);
  if (stdout) expect(stdout).toMatch(/^SPILLWAY_LIMIT .*ulimit -v.*--disable-wasm-trap-handler/);
  expect([status, box.read('out') === (stdout ? 'old' : lines.toSorted().join(''))]).toEqual([0, true]);
});

test('with the remedy that the error names, the command sorts under ulimit -v', () => {
  const box = sandbox();
  const args = [BIN, 'sort', box.write('in', lines.join('')), '-S1M', '--parallel=2'];
  const { status, stdout } = limited(8_000_000, args, { NODE_OPTIONS: '--disable-wasm-trap-handler' });
  expect([status, stdout === lines.toSorted().join('')]).toEqual([0, true]);
});
