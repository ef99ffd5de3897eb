import { deepStrictEqual, strictEqual } from 'node:assert';
import { closeSync, openSync, writeFileSync, writeSync } from 'node:fs';
import fc from 'fast-check';
import { ByteReader, SegmentedReader, SwapBuffer } from 'spillway/core';
import { expect, test } from 'vitest';
import { operations } from '../support/collections.js';
import { runScript } from '../support/command.js';
import { runs } from '../support/effort.js';
import { coded } from '../support/errors.js';
import { meterFileSystem } from '../support/file-system.js';
import { openFilesIn, sandbox } from '../support/sandbox.js';

const text = fc.string({
  unit: fc.constantFrom('a', 'b', '\r', '\n', '\r\n', 'long '.repeat(9)),
  maxLength: 40,
  size: 'max',
});
const memory = fc.constantFrom(1, 2, 3, 7, 64, 65536);
const lineEnds = fc.subarray(['\r\n', '\r', '\n'], { minLength: 1 });

function linesOf(reader) {
  const lines = [];
  for (let line = reader.readLine(); line !== undefined; line = reader.readLine()) lines.push(line);
  return lines;
}

/** Calls `use` with each kind of source. */
function withSources(box, content, use) {
  const path = box.write('source', content);
  const [fd, swap] = [openSync(path, 'r'), new SwapBuffer({ memory: 4 })];
  swap.write(content);
  for (const source of [path, fd, new Uint8Array(Buffer.from(content)), swap]) use(source);
  closeSync(fd);
  swap.close();
  strictEqual(openFilesIn(box.dir), 0);
}

test('a ByteReader does what an index into a string does', () => {
  const box = sandbox();
  const steps = operations({
    read: [fc.nat(20)],
    byte: [],
    line: [],
    into: [fc.integer({ min: 1, max: 9 })],
    skip: [fc.nat(20)],
    seek: [fc.nat(90)],
    drop: [],
  });
  const agrees = (content, options, list) =>
    withSources(box, content, (source) => {
      const reader = new ByteReader(source, options);
      let position = 0;
      for (const [name, count] of list) {
        const rest = content.slice(position);
        const { index = rest.length, 0: end = '' } = new RegExp(options.lineEnds.join('|')).exec(rest) ?? {};
        if (name === 'read') strictEqual(String(reader.read(count)), rest.slice(0, count));
        if (name === 'skip') strictEqual(reader.skip(count), Math.min(count, rest.length));
        if (name === 'byte') strictEqual(reader.readByte(), rest.codePointAt(0));
        if (name === 'line') strictEqual(reader.readLine(), rest ? rest.slice(0, index) : undefined);
        if (name === 'into') {
          const target = Buffer.alloc(count);
          const length = reader.readLine(target);
          strictEqual(length, rest ? Math.min(index, count) : undefined);
          strictEqual(target.toString('latin1', 0, length ?? 0), rest.slice(0, length ?? 0));
        }
        if (name === 'drop') reader.dropBuffer();
        if (name === 'seek') reader.position = position = count;
        const line = index + end.length;
        position += Math.min(
          rest.length,
          { read: count, skip: count, byte: 1, line, into: index < count ? line : count }[name] ?? 0,
        );
        deepStrictEqual([reader.position, reader.length], [position, content.length]);
      }
      reader.close();
    });
  fc.assert(fc.property(text, fc.record({ memory, lineEnds }), steps, agrees), runs(120));
});

test('lines of any length and script come whole, without a byte-order mark', () => {
  const lines = ['ö€😀', '', 'a\u2028b', 'long é'.repeat(500_000), '\ufffd', 'last'];
  for (const size of [5, 65536])
    expect(linesOf(new ByteReader(Buffer.from(`\ufeff${lines.join('\r\n')}`), { memory: size }))).toEqual(
      lines,
    );
});

test('text in another encoding is refused until that is named', () => {
  const bytes = Buffer.from('ok\nZürich\n', 'latin1');
  const reader = new ByteReader(bytes);
  expect(() => linesOf(reader)).toThrow(coded('INPUT', /line at byte 3 .* not UTF-8.*latin1/));
  expect(reader.position).toBe(3);
  expect(linesOf(new ByteReader(bytes, { encoding: 'latin1' }))).toEqual(['ok', 'Zürich']);
  expect(() => new ByteReader(Buffer.from('\ufeffa\n', 'utf16le')).readLine()).toThrow(
    coded('INPUT', /UTF-16/),
  );
});

test('moving inside the buffer reads nothing, and dropping it shows a change', () => {
  const path = sandbox().write('file', 'abcdef');
  const reader = new ByteReader(path);
  reader.readByte();
  const moved = meterFileSystem();
  writeFileSync(path, 'ABCDEF');
  reader.position = 4;
  expect([String(reader.read(1)), moved.read]).toEqual(['e', 0]);
  reader.dropBuffer();
  expect(String(reader.read(9))).toBe('F');
  reader.close();
  expect(() => reader.readLine()).toThrow(coded('CLOSED', /ByteReader/));
});

test('on a pipe, skip really skips', () => {
  const script = `
    import { ByteReader } from 'spillway/core';
    process.stdin.isPaused(); // That makes the pipe non-blocking.
    const reader = new ByteReader(0, { memory: 16 });
    const failure = (use) => { try { use(); } catch ({ code }) { return code; } };
    console.log(reader.skip(300_000), reader.readLine(), reader.position, reader.skip(99), reader.readLine());
    console.log(failure(() => reader.length), failure(() => (reader.position = 0)));`;
  expect(runScript(script, { input: `${'x'.repeat(300_000)}line\nrest` }).stdout).toBe(
    '300000 line 300005 4 undefined\nSPILLWAY_IO SPILLWAY_IO\n',
  );
});

test('offsets past 2^32 work', () => {
  const path = sandbox().path('sparse');
  const far = 2 ** 32 + 5;
  const fd = openSync(path, 'w');
  writeSync(fd, 'far\naway', far);
  closeSync(fd);
  const [reader, segments] = [new ByteReader(path), new SegmentedReader(path)];
  expect([reader.skip(far), reader.readLine(), reader.position, reader.length]).toEqual([
    far,
    'far',
    far + 4,
    far + 8,
  ]);
  segments.addBlock([far + 1, far + 6]);
  expect(linesOf(segments.nextSegment())).toEqual(['ar', 'aw']);
  reader.close();
  segments.close();
});

test('a SegmentedReader gives the slices between the offsets', () => {
  const box = sandbox();
  const content = Array.from({ length: 200 }, (_, index) => index).join();
  const steps = operations(
    { add: [fc.array(fc.nat(4), { minLength: 2, maxLength: 4 })], segment: [], again: [], block: [] },
    30,
  );
  const agrees = (options, list) =>
    withSources(box, content, (source) => {
      const reader = new SegmentedReader(source, options);
      const seen = (segment) =>
        segment && [
          segment.block,
          segment.index,
          segment.start,
          segment.length,
          String(segment.read(99)),
          segment.position,
        ];
      let [model, end, blocks] = [[], 0, 0];
      for (const [name, gaps] of list) {
        if (name === 'add') {
          const offsets = gaps.map((gap) => (end += gap));
          reader.addBlock(offsets);
          for (const [index, size] of gaps.slice(1).entries())
            model.push([blocks, index, offsets[index], size, content.substr(offsets[index], size), size]);
          blocks++;
          continue;
        }
        while (name === 'block' && model[0]?.[1] > 0) model.shift();
        deepStrictEqual(seen(name === 'block' ? reader.nextBlock() : reader.nextSegment()), model.shift());
      }
      deepStrictEqual([...reader].map(seen), model);
      reader.close();
    });
  fc.assert(fc.property(fc.record({ memory }), steps, agrees));
});

test('wrong offsets are refused by name', () => {
  const reader = new SegmentedReader(Buffer.from('0123456789'));
  expect(() => reader.addBlock([1, 5, 4])).toThrow(coded('OPTION', /Offset 2 of block 0 must be at least 5/));
  expect(() => reader.addBlock([1])).toThrow(coded('OPTION', /two offsets/));
  reader.addBlock([2, 4, 11]);
  expect(() => reader.addBlock([9, 12])).toThrow(coded('OPTION', /at least 11/));
  const [first, second] = reader;
  expect(() => second.read(7)).toThrow(coded('INPUT', /ends at byte 11, which is past the end/));
  reader.close();
  expect(() => first.read(1)).toThrow(coded('CLOSED', /SegmentedReader/));
});
