// The functions of drawn plans. A pool gets them as plain functions, and a cluster as tasks.

export const map = (row) => ({ ...row, k: `${row.k}${row.n % 2}`, n: row.n + 1 });
export const double = async (row) => ({ ...row, n: row.n * 2 });
export const filter = ({ n }) => n % 3 !== 0;
export const flatMap = (row) => Array(row.n % 3).fill(row);
export const batch = (rows) => rows.toReversed().slice(rows.length > 3 ? 1 : 0);
export const group = (rows) => [...rows].slice(-2);
export const key = (row) => row.n % 5;
export const parity = (row) => ({ isOdd: row.n % 2 === 1 });
export const echo = (part) => part;

/** Cuts through a surrogate pair, if one is there. */
export const cut = (row) => ({ ...row, k: row.text?.slice(0, 5) ?? null });

export function* unnest({ k, n, tags }) {
  for (const tag of tags ?? []) yield { k, n, text: tag };
}

export function change(row) {
  row.n += 1;
  for (const info of [row.info, row.info_right]) if (info) info.price += 1;
  row.tags?.push('seen');
  if (row.n % 4 === 0) delete row.status;
  return row;
}

export function changeBatch(rows) {
  for (const [index, row] of rows.entries()) row.n += index;
  return rows;
}

export function rank(rows) {
  let count = 0;
  for (const row of rows) row.rank = ++count;
  return rows;
}

export function* shares(rows) {
  let total = 0;
  for (const { n } of rows) total += n;
  for (const row of rows) yield { ...row, rest: total - row.n };
}

export function picky(row) {
  if (row.n % 7 === 0) throw new RangeError(`unlucky ${row.n}`);
  return row;
}

export function pickyBatch(rows) {
  if (rows[0].n % 3 === 0) throw new RangeError(`unlucky ${rows[0].n}`);
  return rows;
}
