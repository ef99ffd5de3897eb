// Writes the rows that a JsonReader stands at, with some fields changed or added. Only those are encoded. The other
// members are copied from the input, so they never become values. The text is that of a JsonWriter.

import type { ByteWriter } from '../../base/byte-writer.js';
import { SLOT_END, SLOT_KIND, SLOT_START, SLOT_WORDS, VALUE_ABSENT } from '../../kernel/json-index.js';
import type { JsonReader } from './json-reader.js';
import { isLeftOut, type JsonWriter } from './json-writer.js';

type Changes = Readonly<Record<string, unknown>>;

const CLOSE_BRACE = 0x7d;

export class JsonSplicer {
  readonly reader: JsonReader;
  readonly #out: ByteWriter;
  readonly #json: JsonWriter;
  /** For each changed name, where its slot is among a line's, in words. */
  #slots = new Map<string, number>();
  /** The changed names that the current row has, in its order. */
  readonly #replaced: string[] = [];
  readonly #replacedSlots: number[] = [];

  constructor(reader: JsonReader, out: ByteWriter, json: JsonWriter) {
    this.reader = reader;
    this.#out = out;
    this.#json = json;
  }

  /** Returns the indexes of the rows that cannot be spliced. */
  prepare(numbers: readonly number[], changes: readonly Changes[]): number[] {
    const { index } = this.reader;
    const names = new Set<string>();
    const others: number[] = [];
    const isWellFormed = index.isWellFormed();
    for (let at = 0; at < numbers.length; at++) {
      const row = numbers[at] as number;
      const changed = changes[at] as Changes;
      let fits = isWellFormed && this.reader.isIndexed(row) && index.isStringifiedObject(row);
      for (const name in changed) {
        names.add(name);
        fits &&= !isLeftOut(changed[name]);
      }
      if (!fits) others.push(at);
    }
    this.#slots = new Map([...names].map((name) => [name, 0]));
    // An object puts names that are integers first.
    const canSplice = others.length < numbers.length && ![...names].some((name) => /^\d/.test(name));
    return canSplice && this.locate() ? others : numbers.map((_, at) => at);
  }

  /** Has to come after the reader has made whole rows, which may move the slots. */
  locate(): boolean {
    const names = [...this.#slots.keys()];
    const steps = this.reader.stepsOf(names);
    for (const [at, step] of steps?.entries() ?? []) this.#slots.set(names[at] as string, step * SLOT_WORDS);
    return steps !== undefined;
  }

  write(row: number, changes: Changes): void {
    const { index } = this.reader;
    const { words, bytes } = index;
    const [out, json, names, slots] = [this.#out, this.#json, this.#replaced, this.#replacedSlots];
    const root = index.slotsOf(row);
    let count = 0;
    let hasNew = false;
    for (const name in changes) {
      const slot = root + (this.#slots.get(name) as number);
      if (words[slot + SLOT_KIND] === VALUE_ABSENT) {
        hasNew = true;
        continue;
      }
      const start = words[slot + SLOT_START] as number;
      let at = count++;
      for (; at > 0 && (words[(slots[at - 1] as number) + SLOT_START] as number) > start; at--) {
        names[at] = names[at - 1] as string;
        slots[at] = slots[at - 1] as number;
      }
      names[at] = name;
      slots[at] = slot;
    }
    const first = words[root + SLOT_START] as number;
    const last = (words[root + SLOT_END] as number) - 1;
    let from = first;
    for (let at = 0; at < count; at++) {
      const slot = slots[at] as number;
      out.part(bytes, from, words[slot + SLOT_START] as number);
      json.write(changes[names[at] as string], 1);
      from = words[slot + SLOT_END] as number;
    }
    out.part(bytes, from, last);
    if (hasNew) this.#append(root, changes, last === first + 1);
    out.byte(CLOSE_BRACE);
  }

  #append(root: number, changes: Changes, isFirst: boolean): void {
    const { words } = this.reader.index;
    for (const name in changes) {
      if (words[root + (this.#slots.get(name) as number) + SLOT_KIND] !== VALUE_ABSENT) continue;
      this.#json.name(name, isFirst);
      this.#json.write(changes[name], 1);
      isFirst = false;
    }
  }
}
