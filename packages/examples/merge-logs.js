// Log shards are parsed in parallel, and one consumer gets all their entries in the order of time.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { produce, task } from 'spillway';

const folder = mkdtempSync(join(tmpdir(), 'logs-'));
const shards = [0, 1, 2, 3].map((host) => {
  const line = (_, index) =>
    `${new Date(Date.UTC(2026, 0, 1) + index * 1000 + host * 250).toISOString()} web-${host} GET /${index}\n`;
  writeFileSync(join(folder, `${host}.log`), Array.from({ length: 50_000 }, line).join(''));
  return join(folder, `${host}.log`);
});

try {
  const entries = task(new URL('./tasks/logs.js', import.meta.url), 'entries');
  const merged = produce(entries, shards, { by: 'at', memory: '4MiB' });
  for await (const { at, host, message } of merged) {
    if (merged.stats.records <= 5) console.log(at.toISOString(), host, message);
  }
  console.log(
    `Merged ${merged.stats.records} entries of ${shards.length} producers, with ${merged.stats.spilledBytes} bytes spilled.`,
  );
} finally {
  rmSync(folder, { recursive: true });
}
