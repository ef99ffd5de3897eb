// A file stream waits for a pipe in a read that nothing can cancel, which keeps the process alive for as long as the
// writer is silent. A socket object waits in the event loop.

import { open } from 'node:fs';
import { PassThrough, pipeline, type Readable } from 'node:stream';
import { statIfExists } from '#core/io';

export function isPipe(path: string): boolean {
  return Boolean(statIfExists(path)?.isFIFO());
}

export function readPipe(path: string): Readable {
  const bytes = new PassThrough();
  open(path, 'r', (error, fd) => {
    if (error) return void bytes.destroy(error);
    const { Socket } = process.getBuiltinModule('node:net');
    const socket = new Socket({ fd, readable: true, writable: false });
    // Whoever reads `bytes` meets any error.
    if (bytes.destroyed) socket.destroy();
    else pipeline(socket, bytes, () => {});
  });
  return bytes;
}
