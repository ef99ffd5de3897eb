/** A seeded source of whole numbers below a bound, for data too large to be worth shrinking. */
export function randomSource(seed = 1) {
  let state = (seed + Number(process.env.SEED ?? 0) * 7919) * 0x9e3779b1 || 1;
  const below = (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % bound;
  };
  const shuffled = (items) => {
    const copy = items.slice();
    for (let index = copy.length - 1; index > 0; index--) {
      const other = below(index + 1);
      [copy[index], copy[other]] = [copy[other], copy[index]];
    }
    return copy;
  };
  return { below, shuffled, pick: (items) => items[below(items.length)] };
}
