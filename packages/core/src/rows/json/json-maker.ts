// V8 makes an object fastest where it sees the names, so each tree of paths gets a function of its own. A name enters its
// source only as an escaped string.

import { SLOT_WORDS, VALUE_KNOWN_OBJECT, VALUE_OBJECT } from '../../kernel/json-index.js';
import { type PathTree, stepCount } from './path-tree.js';

/** Where a maker takes its values from. */
export interface SlotValues {
  value(slot: number): unknown;
}

export interface JsonMaker {
  /** `at` is the index in `words` of the line's first slot. */
  make(values: SlotValues, words: Int32Array, at: number): unknown;
  /** Makes the row of `lines[place]`. The first line's slots are at `first`, and each line's take `size` words. */
  lazily(
    values: SlotValues,
    words: Int32Array,
    lines: readonly number[],
    first: number,
    size: number,
  ): (place: number) => unknown;
}

const MOST_MAKERS = 1000;
const makers = new Map<string, JsonMaker>();

/** Makes a line's whole value. */
export const parseWhole: JsonMaker = {
  make: (values, _, at) => values.value(at),
  lazily: (values, _, lines, first, size) => (place) => values.value(first + (lines[place] as number) * size),
};

/** The number of each child's step. Steps are numbered depth first. */
export function stepsWithin(tree: PathTree, step: number): Map<string, number> {
  const steps = new Map<string, number>();
  let next = step + 1;
  for (const [name, within] of tree) {
    steps.set(name, next);
    next += stepCount(within);
  }
  return steps;
}

/** Makes rows with the `wanted` paths, which are among those `indexed`. Without them, it makes whole rows. */
export function jsonMaker(indexed: PathTree, wanted?: PathTree): JsonMaker {
  const leastKind = wanted ? VALUE_OBJECT : VALUE_KNOWN_OBJECT;
  const functions: string[] = [];
  const slotOf = (step: number): string => `at + ${step * SLOT_WORDS}`;

  function expression(all: PathTree, some: PathTree, step: number): string {
    const whole = `values.value(${slotOf(step)})`;
    if (some.size === 0 && step > 0) return whole;
    const fields = [...stepsWithin(all, step)]
      .filter(([name]) => some.has(name))
      .map(([name, child]) => ({
        key: JSON.stringify(name),
        isThere: `words[${slotOf(child)}] !== 0`,
        value: expression(all.get(name) as PathTree, some.get(name) as PathTree, child),
      }));
    functions.push(`function step${step}(values, words, at) {
      if (${fields.map(({ isThere }) => isThere).join(' && ') || true})
        return { ${fields.map(({ key, value }) => `${key}: ${value}`).join(', ')} };
      const object = {};
      ${fields.map(({ key, isThere, value }) => `if (${isThere}) object[${key}] = ${value};`).join('\n')}
      return object;
    }`);
    return `(words[${slotOf(step)}] >= ${leastKind} ? step${step}(values, words, at) : ${whole})`;
  }

  const row = expression(indexed, wanted ?? indexed, 0);
  const source = `${functions.join('\n')}
    const make = (values, words, at) => ${row};
    return { make, lazily: (values, words, lines, first, size) => (place) => make(values, words, first + lines[place] * size) };`;
  const maker = makers.get(source) ?? (makers.size < MOST_MAKERS ? compile(source) : undefined);
  if (maker) makers.set(source, maker);
  return maker ?? parseWhole;
}

/** Returns undefined where Node does not allow code to be generated. */
function compile(source: string): JsonMaker | undefined {
  try {
    return new Function(source)();
  } catch {
    return undefined;
  }
}
