// Usage: piscina.js '{ rows, checksum, threads }'

import { Piscina } from 'piscina';
import { inputOrder, SalesCheck } from '../../verify/sales.js';
import { ids } from '../../workloads/sales.js';

const { rows, checksum, threads } = JSON.parse(process.argv[2]);
const pool = new Piscina({
  filename: new URL('../../workloads/sales.js', import.meta.url).href,
  name: 'sale',
  minThreads: threads,
  maxThreads: threads,
});

const check = new SalesCheck({ rows, checksum }, inputOrder());
for (const record of await Promise.all(Array.from(ids(rows), (id) => pool.run(id)))) check.add(record);
check.finish();
await pool.destroy();
