// Every thread but the first takes longer to load this than a pool waits for a Piscina that stands still.
import { workerData } from 'node:worker_threads';

if (Atomics.add(workerData, 0, 1) > 0) Atomics.wait(workerData, 1, 0, 1500);

export default () => {};
