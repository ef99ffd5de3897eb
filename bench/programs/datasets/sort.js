// Usage: sort.js CHECKOUT sortFile|piscina|dataset INPUT OUTPUT THREADS MEMORY FORMAT KEY...

import { importCheckout } from '../../harness/checkouts.js';

const [checkout, call, input, output, threads, memory, format, ...by] = process.argv.slice(2);
const { dataset, Pool, sortFile } = await importCheckout(checkout);
const options = { format, threads: Number(threads), memory };

if (call === 'sortFile') await sortFile(input, output, { ...options, by });
else if (call === 'piscina') {
  // With piscina's default options, as an application would have it.
  const { Piscina } = await import('piscina');
  const pool = new Pool({ piscina: new Piscina() });
  await pool.sortFile(input, output, { ...options, by });
  await pool.close();
} else await dataset(input, options).sort(by).write(output, { format });
