import { statSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { fillAndIterate } from './fill-and-iterate.js';

const path = join(tmpdir(), `records-${process.pid}.sqlite`);
const database = new Database(path);
// Otherwise SQLite ignores the request to turn the journal off.
database.unsafeMode();
database.exec(`
  PRAGMA journal_mode = OFF;
  PRAGMA synchronous = OFF;
  CREATE TABLE records (at INTEGER, count INTEGER, value REAL);
  BEGIN;
`);
const insert = database.prepare('INSERT INTO records VALUES (?, ?, ?)');
const select = database.prepare('SELECT at, count, value FROM records ORDER BY rowid').raw();

const push = ({ at, count, value }) => insert.run(at.getTime(), count, value);

function* records() {
  for (const [at, count, value] of select.iterate()) yield { at: new Date(at), count, value };
}

fillAndIterate({ push, [Symbol.iterator]: records }, () => {
  database.exec('COMMIT');
  return statSync(path).size;
});
database.close();
unlinkSync(path);
