// The sources of drawn plans. Each takes rows, and returns those that its format holds of them, and `open`, which makes
// the dataset. A source that is told `withBadRows` may add rows that cannot be read, and counts them in `bad`.

import { mkdirSync } from 'node:fs';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { stringify } from 'csv-stringify/sync';
import { duckFile } from '../parquet.js';
import { chunksOf, Long, mapLeaves, toJson, wellFormed } from './rows.js';

const toLines = (rows) => rows.map((row) => `${toJson(row)}\n`);

/** Outside JSON, a long integer is a BigInt and a long decimal is text. */
const asValues = (rows) =>
  mapLeaves(rows, (leaf) => {
    if (!(leaf instanceof Long)) return leaf;
    return leaf.digits.includes('.') ? leaf.digits : BigInt(leaf.digits);
  });

const fromFile = (rows, path, options) => ({ rows, open: (dataset) => dataset(path, options) });

function table(rows, { box, name, withBadRows }, extension, pack = (text) => text) {
  const cells = wellFormed(rows).map(({ k, n, text, status, padding }) => ({
    k: k ?? '',
    n,
    text: text ?? '',
    status: status ?? '',
    padding: padding ?? '',
  }));
  const bad = withBadRows && rows.length > 1 ? [{ ...cells[0], n: 'many' }] : [];
  const text = stringify(cells.toSpliced(rows.length >> 1, 0, ...bad), {
    header: true,
    columns: ['k', 'n', 'text', 'status', 'padding'],
    delimiter: extension === 'tsv' ? '\t' : ',',
  });
  const path = box.write(`${name}.${extension}`, pack(text));
  return { ...fromFile(cells, path, { types: { n: 'number' } }), bad: bad.length };
}

const PARQUET_COLUMNS = `{
  k: 'VARCHAR', n: 'INTEGER', text: 'VARCHAR', status: 'VARCHAR', tags: 'VARCHAR[]',
  info: 'STRUCT(price DOUBLE, city VARCHAR, owner STRUCT(id BIGINT))', id: 'BIGINT', padding: 'VARCHAR'
}`;

export const SOURCES = {
  values(rows) {
    const values = asValues(rows);
    return { rows: asValues(rows), open: (dataset) => dataset({ values }) };
  },
  produce(rows, { given }) {
    const inputs = chunksOf(asValues(rows), 97);
    return { rows: asValues(rows), open: (dataset) => dataset({ produce: given.echo, inputs }) };
  },
  jsonl(rows, { box, name, withBadRows }) {
    const bad = withBadRows && rows.length > 1 ? ['{"k":"k1","n":}\n'] : [];
    const lines = toLines(rows).toSpliced(rows.length >> 1, 0, ...bad);
    return { ...fromFile(rows, box.write(`${name}.jsonl`, lines.join(''))), bad: bad.length };
  },
  json(rows, { box, name }) {
    const elements = rows.map((row) => toJson(row).replace('"n":', '\n  "n": '));
    return fromFile(rows, box.write(`${name}.json`, `[\n ${elements.join(',\n ')}\n]`));
  },
  csv: (rows, place) => table(rows, place, 'csv'),
  tsv: (rows, place) => table(rows, place, 'tsv'),
  gzip: (rows, place) => table(rows, place, 'csv.gz', gzipSync),
  /** More than ten, so that their names are in order only if digits count as numbers. The first is empty. */
  files(rows, { box, name }) {
    mkdirSync(box.path(name));
    for (const [index, part] of [[], ...chunksOf(rows, Math.ceil(rows.length / 11) || 1)].entries()) {
      const text = toLines(part).join('');
      if (index % 3 === 2) box.write(`${name}/part-${index}.jsonl.gz`, gzipSync(text));
      else box.write(`${name}/part-${index}.jsonl`, text);
    }
    return fromFile(rows, box.path(`${name}/part-*`));
  },
  async parquet(rows, { box, name }) {
    const filled = asValues(wellFormed(rows)).map((row) => {
      const { k = null, n, text = null, status = null, tags = null, id = null, padding = null } = row;
      const info = row.info ? { price: null, city: null, owner: null, ...row.info } : null;
      return { k, n, text, status, tags, info, id, padding };
    });
    const lines = box.write(`${name}.ndjson`, toLines(filled).join(''));
    const sql = `FROM read_json('${lines}', format = 'newline_delimited', columns = ${PARQUET_COLUMNS})`;
    return fromFile(filled, await duckFile(box.path(`${name}.parquet`), sql, 'ROW_GROUP_SIZE 2048'));
  },
  /** Its pieces end within rows and within characters. */
  stream(rows) {
    const pieces = [];
    const bytes = Buffer.from(toLines(rows).join(''));
    for (let start = 0; start < bytes.length; start += 4099) pieces.push(bytes.subarray(start, start + 4099));
    const stream = () => Readable.from(pieces, { objectMode: false });
    return { rows, open: (dataset) => dataset(stream(), { format: 'jsonl' }) };
  },
};
