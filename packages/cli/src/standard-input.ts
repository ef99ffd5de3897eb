// Reads standard input into one buffer, again and again. `process.stdin` makes a new one for each piece, and tens
// of megabytes of those wait for the collector.

import { fstatSync } from 'node:fs';
import type { SocketConstructorOpts } from 'node:net';
import { type FileInput, fileSystem, KiB, type Operation } from '#workers';

const STDIN = 0;
const PIECE = 256 * KiB;

export function standardInput(operation: Operation): FileInput {
  const stats = fstatSync(STDIN);
  if (!stats.isFile() && !stats.isFIFO()) return process.stdin;
  return Object.assign(stats.isFile() ? filePieces() : pipePieces(operation), { fd: STDIN });
}

async function* filePieces(): AsyncGenerator<Uint8Array> {
  const buffer = Buffer.allocUnsafeSlow(PIECE);
  for (;;) {
    const length = await fileSystem.readAsync(STDIN, buffer, null);
    if (length === 0) return;
    yield buffer.subarray(0, length);
  }
}

/** Unlike a read that blocks, a socket can be given up while nothing comes. */
async function* pipePieces(operation: Operation): AsyncGenerator<Uint8Array> {
  const buffer = Buffer.allocUnsafeSlow(PIECE);
  let settle = (_: number | Error): void => {};
  const callback = (length: number): false => {
    settle(length);
    return false;
  };
  const { Socket } = process.getBuiltinModule('node:net');
  const socket = new Socket({
    fd: STDIN,
    readable: true,
    writable: false,
    onread: { buffer, callback },
  } as SocketConstructorOpts);
  socket.on('end', () => settle(0)).on('error', (error) => settle(error));
  operation.defer(() => socket.destroy());
  for (;;) {
    const arrival = await new Promise<number | Error>((resolve) => {
      settle = resolve;
      socket.resume();
    });
    if (arrival instanceof Error) throw arrival;
    if (arrival === 0) return;
    yield buffer.subarray(0, arrival);
  }
}
