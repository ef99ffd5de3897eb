// Functions that stand for calls to a slow service.

const now = () => Number(process.hrtime.bigint()) / 1e6;

/** Tells when it was called, by a clock that all processes of a machine share. */
export const stamp = async () => now();

export function* stamps() {
  yield now();
}

export async function flaky(row, { attempt }) {
  if (attempt <= Number(row) % 4) throw new Error(`try ${attempt} failed`);
  return `${row} at try ${attempt}`;
}

export const hangsOnce = (row, { attempt }) =>
  attempt === 1 && Number(row) === 1 ? new Promise(() => {}) : attempt;

/** The first try for 3 is refused. */
export async function refusedOnce(row, { attempt, data }) {
  if (Number(row) === 3 && attempt === 1) throw Object.assign(new Error('slow down'), { retryAfter: data });
  return now();
}
