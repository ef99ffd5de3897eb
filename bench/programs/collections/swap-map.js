import { SwapMap } from '../library.js';
import { fillAndLoop, setAndGet } from './set-and-get.js';

const { workload, options } = JSON.parse(process.argv[2]);
const map = new SwapMap(options);
(workload === 'loop' ? fillAndLoop : setAndGet)(map, () => map.stats.spilledBytes);
map.close();
