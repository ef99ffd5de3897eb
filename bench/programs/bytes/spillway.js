import { ByteQueue, ByteReader, FileArray, loadArray, storeArray } from '../library.js';
import { runWorkload } from './workloads.js';

await runWorkload({
  storeDoubles: storeArray,
  loadDoubles: (path) => loadArray(path, Float64Array),
  createQueue: (path) => ByteQueue.create(path),
  openDoubles: (path) => FileArray.open(path, Float64Array),

  eachLine(path, visit) {
    const reader = new ByteReader(path);
    for (let line = reader.readLine(); line !== undefined; line = reader.readLine()) visit(line);
    reader.close();
  },
});
