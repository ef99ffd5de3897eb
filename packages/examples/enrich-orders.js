// Adds a field to each row of a file by asking an API that is slow, fails now and then, and limits its rate.
// Usage: enrich-orders.js INPUT OUTPUT REJECTS, where each row of the input has a `postcode`.
import { dataset, task } from 'spillway';
import { startMockApi } from './mock-api.js';

const [input, output, rejects] = process.argv.slice(2);
const api = await startMockApi();

async function addRegion(order, { data: url, signal }) {
  const response = await fetch(`${url}?${new URLSearchParams({ postcode: order.postcode })}`, { signal });
  const text = await response.text();
  if (response.ok) return { ...order, region: JSON.parse(text).region };
  // With `retryAfter`, all calls pause for so many milliseconds.
  const retryAfter = Number(response.headers.get('retry-after')) * 1000;
  throw Object.assign(new Error(`${response.status}: ${text}`), { retryAfter });
}

const options = { concurrency: 20, rate: '190/s', retries: 3, backoff: 20, timeout: 5000 };
const { records, rejected } = await dataset(input, { rejects })
  .map(task(addRegion, { data: api.url }), options)
  .write(output);
console.log(`Enriched ${records} rows and rejected ${rejected}, with ${api.close()} requests.`);
