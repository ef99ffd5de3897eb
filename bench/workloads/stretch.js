import { mix } from './random.js';

const ROUNDS = 4000;

/** A function that computes a lot for each row. */
export function stretch({ id, city }) {
  let hash = Number(id);
  for (let round = 0; round < ROUNDS; round++) hash = mix(hash + round);
  return { id, city, hash };
}
