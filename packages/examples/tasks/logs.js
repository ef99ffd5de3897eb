import { readFile } from 'node:fs/promises';

/** Parses one shard, whose lines look like `2026-01-01T00:00:00.000Z web-1 GET /a`. */
export async function* entries(path) {
  for (const line of (await readFile(path, 'utf8')).split('\n')) {
    const [time, host, ...words] = line.split(' ');
    if (time) yield { at: new Date(time), host, message: words.join(' ') };
  }
}
