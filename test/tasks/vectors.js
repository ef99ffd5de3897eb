import { SwapVec } from 'spillway';
import { rowOf } from './work.js';

export function fill({ count, tmpDir }) {
  const vec = new SwapVec({ memory: '64KiB', tmpDir });
  for (let index = 0; index < count; index++) vec.push(rowOf(0, index));
  return { vec };
}

export const sumKeys = ({ vec }) => vec.reduce((sum, { key }) => sum + key, 0);

export const die = (vec) => process.exit(vec.at(0).key);
