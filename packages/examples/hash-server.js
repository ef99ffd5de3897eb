// An HTTP server that hashes passwords in threads, and answers 503 at once to what it cannot serve soon.
//
//   node hash-server.js
//   curl -d 'a password' http://127.0.0.1:PORT/
//   curl http://127.0.0.1:PORT/stats
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { Pool } from 'spillway';

const LONGEST_PASSWORD = 1024;

async function hash(password) {
  const { pbkdf2Sync, randomBytes } = await import('node:crypto');
  const salt = randomBytes(16).toString('hex');
  return `${salt}:${pbkdf2Sync(password, salt, 100_000, 32, 'sha256').toString('hex')}`;
}

const pool = new Pool({ threads: 2, minThreads: 2, maxQueue: 4 });
await pool.ready();

const server = createServer(async (request, response) => {
  if (request.url === '/stats') return response.end(JSON.stringify(pool.stats));
  if (!(Number(request.headers['content-length']) <= LONGEST_PASSWORD))
    return response.writeHead(400).end(`Send a password of up to ${LONGEST_PASSWORD} bytes\n`);

  // A client that hangs up gives its place in the queue to another.
  const hangUp = new AbortController();
  response.on('close', () => hangUp.abort());
  try {
    response.end(await pool.run(hash, await text(request), { signal: hangUp.signal, timeout: 10_000 }));
  } catch (error) {
    if (error.code === 'SPILLWAY_BUSY') response.writeHead(503, { 'Retry-After': 1 }).end('Too busy\n');
    else response.writeHead(500).end('The hash failed\n');
  }
});
server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}/`));
