import { closeSync, fstatSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { fillAndIterate } from './fill-and-iterate.js';

const CHUNK_SIZE = 2 ** 16;

const path = join(tmpdir(), `records-${process.pid}.jsonl`);
const file = openSync(path, 'wx+');
let unwritten = '';

function flush() {
  writeFileSync(file, unwritten);
  unwritten = '';
}

function push({ at, count, value }) {
  // Milliseconds are much quicker to write and to revive than the ISO text that a Date would become.
  unwritten += `${JSON.stringify({ at: at.getTime(), count, value })}\n`;
  if (unwritten.length >= CHUNK_SIZE) flush();
}

function* records() {
  const chunk = Buffer.allocUnsafe(CHUNK_SIZE);
  const decoder = new StringDecoder();
  let partial = '';
  for (let position = 0; ; ) {
    const size = readSync(file, chunk, { position });
    if (size === 0) return;
    position += size;
    const lines = (partial + decoder.write(chunk.subarray(0, size))).split('\n');
    partial = lines.pop();
    for (const line of lines) {
      const { at, count, value } = JSON.parse(line);
      yield { at: new Date(at), count, value };
    }
  }
}

fillAndIterate({ push, [Symbol.iterator]: records }, () => {
  flush();
  return fstatSync(file).size;
});
closeSync(file);
unlinkSync(path);
