// Jobs with priorities, timeouts, retries and progress, on a pool of two threads.
import { Pool, task } from 'spillway';

const countPrimes = task(new URL('./tasks/primes.js', import.meta.url));
const pool = new Pool({ threads: 2 });

const jobs = [1e5, 1e6, 1e7].map(async (bound) => {
  const onProgress = (news) => console.log(`${bound}: ${news}`);
  const count = await pool.run(countPrimes, bound, {
    priority: bound,
    timeout: 60_000,
    retries: 2,
    onProgress,
  });
  console.log(`${bound}: ${count} primes`);
});
await Promise.all(jobs);

const { queued, running, done, failed } = pool.stats;
console.log({ queued, running, done, failed });
await pool.close();
