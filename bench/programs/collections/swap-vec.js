import { SwapVec } from '../library.js';
import { fillAndIterate } from './fill-and-iterate.js';

const vec = new SwapVec(JSON.parse(process.argv[2]).options);
fillAndIterate(vec, () => vec.stats.spilledBytes);
vec.close();
