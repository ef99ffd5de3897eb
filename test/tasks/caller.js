export const lookUp = (key, job) => job.caller.get(key);

/** Runs the task that it is given in a pool of its own. */
export async function handOn(given) {
  const { Pool } = await import('spillway');
  const pool = new Pool({ threads: 1 });
  return pool.run(given, 'far').finally(() => pool.close());
}
