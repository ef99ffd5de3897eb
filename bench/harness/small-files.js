import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { eachLine } from '../verify/text.js';
import { CSV_HEADER } from '../workloads/files.js';

/** Resolves to a folder that has the rows of a `csv` workload's file in files of 140 rows, about 10 kB. */
export async function inSmallFiles({ path }, { scratch }) {
  const folder = `${path}.parts`;
  if (existsSync(folder)) return folder;
  const partial = join(scratch, 'partial');
  mkdirSync(partial);
  let [rows, files] = [[], 0];
  const flush = () => {
    const name = `${String(files++).padStart(10, '0')}.csv`;
    writeFileSync(join(partial, name), [CSV_HEADER, ...rows.splice(0), ''].join('\n'), 'latin1');
  };
  await eachLine(path, (line) => line !== CSV_HEADER && rows.push(line) === 140 && flush());
  if (rows.length > 0) flush();
  await rename(partial, folder);
  return folder;
}
