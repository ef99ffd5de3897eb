// An HTTP server that takes a CSV upload of any size, and commits it only if every row is valid.
//
//   node upload-server.js orders.jsonl
//   curl -T orders.csv http://127.0.0.1:PORT/
import { createServer } from 'node:http';
import { parse } from 'csv-parse';
import { SwapVec } from 'spillway/core';

const [destination = 'orders.jsonl'] = process.argv.slice(2);

async function* validOrders(request) {
  const parser = parse({ columns: true, bom: true });
  request.on('error', (error) => parser.destroy(error)).pipe(parser);
  let row = 0;
  for await (const { id, city, amount } of parser) {
    row++;
    if (!id || !amount || !Number.isFinite(Number(amount)))
      throw new RangeError(`Row ${row} needs an id and an amount`);
    yield { id, city, amount: Number(amount) };
  }
}

const server = createServer(async (request, response) => {
  const orders = new SwapVec({ memory: '16MiB' });
  try {
    await orders.pushAll(validOrders(request));
    await orders.writeJSON(destination);
    response.end(`Committed ${orders.length} orders\n`);
  } catch (error) {
    request.resume();
    response.writeHead(error.name === 'SpillwayError' ? 500 : 400).end(`${error.message}\n`);
  } finally {
    orders.close();
  }
});
server.requestTimeout = 0;
server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}/`));
