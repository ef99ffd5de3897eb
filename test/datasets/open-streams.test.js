import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { PassThrough, Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { constants, gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { BIN } from '../support/command.js';
import { jsonLines, pool } from '../support/datasets.js';
import { sandbox } from '../support/sandbox.js';

const ROWS = ['a', 'b', 'c'].map((name, id) => ({ id: String(id), name }));
const CSV = 'id,name\n0,a\n1,b\n2,c\n';

/** A stream that has sent this, and stays open. */
function sent(content) {
  const stream = new PassThrough();
  stream.write(content);
  return stream;
}

/** Sends each part once as many rows have come as `counts` says for the part before. Returns all rows. */
async function inParts(parts, counts, options) {
  const stream = sent(parts[0]);
  const rows = [];
  for await (const row of pool.dataset(stream, options)) {
    const next = counts.indexOf(rows.push(row)) + 1;
    if (next > 0) stream[next === parts.length - 1 ? 'end' : 'write'](parts[next]);
  }
  return rows;
}

test.each([
  ['JSON Lines', jsonLines(ROWS), { format: 'jsonl' }, ROWS],
  ['CSV', CSV, { format: 'csv' }, ROWS],
  ['TSV', CSV.replaceAll(',', '\t').replaceAll('\n', '\r\n'), { format: 'tsv' }, ROWS],
  ['a JSON array', `${JSON.stringify(ROWS).slice(0, -1)},{"id`, { format: 'json' }, ROWS],
  ['a few short lines', 'a\nb\nc\nd', {}, ['a', 'b', 'c']],
  ['gzip', gzipSync(CSV, { finishFlush: constants.Z_SYNC_FLUSH }), { format: 'csv' }, ROWS],
  ['UTF-16', Buffer.from(`\ufeff${CSV}`, 'utf16le'), { format: 'csv' }, ROWS],
])('a limit ends on a stream of %s that stays open', async (_, content, options, expected) => {
  const stream = sent(content);
  const rows = pool.dataset(stream, options).map((row) => row);
  expect(await rows.limit(3).toArray()).toEqual(expected);
  expect(stream.destroyed).toBe(true);
});

test('a loop gets rows as they arrive, wherever the stream pauses', async () => {
  const rows = await inParts(['k,v\na,1\nb,"x\n', 'y"\nc,', '3\n'], [1, 2], { format: 'csv' });
  expect(rows.map(({ v }) => v)).toEqual(['1', 'x\ny', '3']);
});

test('a pause neither makes a row of a footer nor a footer of a row', async () => {
  const given = await inParts([`${CSV}3,d\n`, '4,e\nend,\n'], [3], { format: 'csv', footer: 1 });
  expect(given.map(({ name }) => name)).toEqual(['a', 'b', 'c', 'd', 'e']);
  const table = 'k,n\na,10\nb,20\nc,35\n';
  for (const parts of [
    [table, 'Total,65\n'],
    [table, 'd,5\nTotal,70\n'],
    [table, 'd,5\nTotal,65\n'],
    [`${table}Total,65\n`, 'd,1\ne,2\n'],
  ]) {
    const whole = await pool.dataset(sandbox().write('in.csv', parts.join(''))).toArray();
    expect(await inParts(parts, [3], { format: 'csv' })).toEqual(whole);
  }
});

test('a guess that the lines after a pause refute is an error that names the option', async () => {
  const parts = ['Sales\nby city\nin 2024\n', `city;n\n${'Oslo;1\n'.repeat(20)}`];
  await expect(inParts(parts, [1], { format: 'csv' })).rejects.toThrow(/guessed wrongly. Give \w+ \(--/);
});

test.each([
  ['standard input', '< '],
  ['a path', ''],
])('the command ends at its limit while a pipe stays open as %s', async (_, redirection) => {
  const pipe = `<(printf '${CSV}'; exec cat <&3)`;
  const script = `exec 3<&0; "$0" "$1" convert --format csv --to jsonl --limit 3 ${redirection}${pipe}`;
  const child = spawn('bash', ['-c', script, process.execPath, BIN]);
  onTestFinished(() => child.stdin.destroy());
  const [output, [status]] = await Promise.all([text(child.stdout), once(child, 'exit')]);
  expect([output, status]).toEqual([jsonLines(ROWS), 0]);
});

test.each(['bytes', 'values'])('a stream of %s that fails before its turn rejects the call', async (kind) => {
  const right = new PassThrough({ objectMode: kind === 'values' });
  const failure = new Error('connection lost');
  async function* values() {
    yield { id: 1 };
    right.destroy(failure);
    await new Promise(() => {});
  }
  const left = pool.dataset({ values: values() }).sort('id');
  const joined = left.join(pool.dataset(kind === 'values' ? { values: right } : right), { on: 'id' });
  await expect(joined.count()).rejects.toBe(failure);
});

test('a stream that fails before the plan runs rejects the call', async () => {
  const [stream, failure] = [new PassThrough(), new Error('connection lost')];
  const rows = pool.dataset(stream);
  await new Promise((resolve) => stream.on('close', resolve).destroy(failure));
  await expect(rows.count()).rejects.toBe(failure);
});

test.each([
  ['a missing file', 'SPILLWAY_IO'],
  ['a bad upload', 'SPILLWAY_INPUT'],
])('a server can answer 500 if a write fails before its first byte: %s', async (input, expected) => {
  const missing = sandbox().path('missing.csv');
  const server = createServer((upload, response) =>
    pool
      .dataset(input === 'a bad upload' ? upload : missing, { format: 'jsonl' })
      .write(response)
      .catch(({ code }) => response.writeHead(500).end(code)),
  );
  onTestFinished(() => server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const call = request({ host: '127.0.0.1', port: server.address().port, method: 'POST', agent: false });
  onTestFinished(() => call.destroy());
  call.write('{"a":\n');
  const [response] = await once(call, 'response');
  expect([response.statusCode, await text(response)]).toEqual([500, expected]);
});

test('a Writable that has had bytes is destroyed by a failure, so that they do not look whole', async () => {
  const input = sent(jsonLines(ROWS));
  const write = (_, __, done) => {
    if (!input.writableEnded) input.end('{"id":\n');
    done();
  };
  const output = new Writable({ write });
  await expect(pool.dataset(input, { format: 'jsonl' }).write(output)).rejects.toThrow('not valid JSON');
  expect([output.destroyed, output.writableEnded]).toEqual([true, false]);
});

test.each([
  [['sort', '--stats'], 0],
  [['group', '--format', 'csv', '--by', 'id', '--agg', 'sum:name'], 0],
  [['convert', '--format', 'jsonl'], 2],
])('a message that nobody reads leaves the exit status as it is: %j', async (args, expected) => {
  const child = spawn(process.execPath, [BIN, ...args], { stdio: ['pipe', 'ignore', 'pipe'] });
  await once(child.stderr.destroy(), 'close');
  child.stdin.end(`${CSV}3,4\n`);
  expect((await once(child, 'exit'))[0]).toBe(expected);
});
