// The functions of drawn plans. A pool gets them as plain functions, and a cluster as tasks.

export const map = ({ k, n }) => ({ k: `${k}${n % 2}`, n: n + 1 });
export const double = async ({ k, n }) => ({ k, n: n * 2 });
export const filter = ({ n }) => n % 3 !== 0;
export const flatMap = (row) => Array(row.n % 3).fill(row);
export const batch = (rows) => rows.toReversed().slice(rows.length > 3 ? 1 : 0);
export const group = (rows) => [...rows].slice(-2);
export const key = (row) => row.n % 5;
export const add = ({ k, n, m }) => ({ k, n: n + m });
export const echo = (part) => part;
