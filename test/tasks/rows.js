import { threadId } from 'node:worker_threads';

export const open = ({ opened }) => ({ number: Atomics.add(opened, 0, 1) });
export const stamp = (row, job) => ({ row, rate: job.data.rate, thread: threadId, number: job.state.number });
