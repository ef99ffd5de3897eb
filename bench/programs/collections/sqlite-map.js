import { statSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { setAndGet } from './set-and-get.js';

const { memory, keepsOrder } = JSON.parse(process.argv[2]).options;
const path = join(tmpdir(), `map-${process.pid}.sqlite`);
const database = new Database(path);
// Otherwise SQLite ignores the request to turn the journal off.
database.unsafeMode();
// A plain table keeps the order of insertion, and has an index beside it. One without row ids is a single sorted tree.
database.exec(`
  PRAGMA journal_mode = OFF;
  PRAGMA synchronous = OFF;
  PRAGMA locking_mode = EXCLUSIVE;
  PRAGMA cache_size = -${Math.ceil(memory / 1024)};
  CREATE TABLE map (key TEXT PRIMARY KEY, value REAL) ${keepsOrder ? '' : 'WITHOUT ROWID'};
  BEGIN;
`);
const insert = database.prepare(
  'INSERT INTO map VALUES (?, ?) ON CONFLICT DO UPDATE SET value = excluded.value',
);
const select = database.prepare('SELECT value FROM map WHERE key = ?').pluck();

setAndGet({ set: (key, value) => insert.run(key, value), get: (key) => select.get(key) }, () => {
  database.exec('COMMIT; BEGIN');
  return statSync(path).size;
});
database.close();
unlinkSync(path);
