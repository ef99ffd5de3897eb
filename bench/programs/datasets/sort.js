// Usage: sort.js CHECKOUT sortFile|dataset INPUT OUTPUT THREADS MEMORY FORMAT KEY...

import { importCheckout } from '../../harness/checkouts.js';

const [checkout, call, input, output, threads, memory, format, ...by] = process.argv.slice(2);
const { dataset, sortFile } = await importCheckout(checkout);
const options = { format, threads: Number(threads), memory };

if (call === 'sortFile') await sortFile(input, output, { ...options, by });
else await dataset(input, options).sort(by).write(output, { format });
