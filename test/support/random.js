/** A seeded source of whole numbers below a bound, for data too large to be worth shrinking. */
export function randomSource(seed = 1) {
  let state = (seed + Number(process.env.SEED ?? 0) * 7919) * 0x9e3779b1 || 1;
  const below = (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % bound;
  };
  return { below, pick: (items) => items[below(items.length)] };
}
