// Stands in for a service that tells the region of a postcode. It allows 200 requests in any second, and fails the first
// request for each postcode that ends in 7.
import { once } from 'node:events';
import { createServer } from 'node:http';

const REGIONS = ['north', 'east', 'south', 'west'];

export async function startMockApi() {
  const times = [];
  const seen = new Set();
  const answer = (postcode) => {
    if (performance.now() - (times.at(-200) ?? -Infinity) < 1000) return [429, 'too many requests'];
    times.push(performance.now());
    if (!/^\d+$/.test(postcode)) return [404, 'no such postcode'];
    const isNew = !seen.has(postcode);
    seen.add(postcode);
    return isNew && postcode.endsWith('7')
      ? [503, 'try again']
      : [200, JSON.stringify({ region: REGIONS[postcode % 4] })];
  };
  const server = createServer((request, response) => {
    const [status, body] = answer(new URL(request.url, 'http://localhost').searchParams.get('postcode'));
    setTimeout(() => response.writeHead(status, status === 429 ? { 'retry-after': 1 } : {}).end(body), 20);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}/regions`,
    /** Returns how many requests it has served. */
    close() {
      server.close().closeAllConnections();
      return times.length;
    },
  };
}
