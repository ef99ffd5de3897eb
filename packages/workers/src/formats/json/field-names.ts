// Lists the fields of JSON Lines without making rows of them. Only a line with a name that is new gets parsed.

import { KiB } from '#core/base';
import { decodeLeniently, type ScanInput } from '#core/formats';

const WINDOW = 64 * KiB;
const SPACE = 0x20;
const QUOTE = 0x22;
const COMMA = 0x2c;
const BACKSLASH = 0x5c;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;
/** Turns a square bracket into the brace that faces the same way. */
const AS_BRACE = 0x20;
const NOT_OBJECTS = -1;

/** The names in the order in which rows first have them. Undefined unless every line looks like an object. */
export function listJsonFields(input: ScanInput): string[] | undefined {
  const lister = new FieldLister();
  for (let done = 0, window = Buffer.allocUnsafeSlow(WINDOW); done < input.length; ) {
    const bytes = window.subarray(0, Math.min(window.length, input.length - done));
    input.read(bytes, done);
    const end = lister.scan(bytes);
    if (end === NOT_OBJECTS || (end === 0 && done + bytes.length === input.length)) return undefined;
    if (end === 0) window = Buffer.allocUnsafeSlow(window.length * 2);
    done += end;
  }
  return [...lister.names];
}

class FieldLister {
  readonly names = new Set<string>();
  /** How the names so far are spelt in the text, by a hash of that. */
  readonly #spellings = new Map<number, string>();
  /** The start and the end of each unknown name in the current object. */
  readonly #unknown: number[] = [];

  /** Returns where the last whole object ends, or NOT_OBJECTS. */
  scan(bytes: Buffer): number {
    const { length } = bytes;
    let [start, depth, expectsName] = [0, 0, false];
    this.#unknown.length = 0;
    for (let at = 0; at < length; at++) {
      const byte = bytes[at] as number;
      if (depth === 0) {
        if (byte <= SPACE) continue;
        if (byte !== OPEN_BRACE) return NOT_OBJECTS;
        start = at;
        depth = 1;
        expectsName = true;
      } else if (byte === QUOTE) {
        const first = ++at;
        while (at < length && bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
        if (expectsName && at < length && !this.#isKnown(bytes, first, at)) this.#unknown.push(first, at);
        expectsName = false;
      } else if (byte === COMMA) expectsName = depth === 1;
      else if ((byte | AS_BRACE) === OPEN_BRACE) depth++;
      else if ((byte | AS_BRACE) === CLOSE_BRACE && --depth === 0 && this.#unknown.length > 0) {
        if (!this.#learn(bytes, start, at + 1)) return NOT_OBJECTS;
      }
    }
    return depth === 0 ? length : start;
  }

  #isKnown(bytes: Buffer, start: number, end: number): boolean {
    const spelling = this.#spellings.get(hashOf(bytes, start, end));
    if (spelling?.length !== end - start) return false;
    for (let at = start; at < end; at++) if (bytes[at] !== spelling.charCodeAt(at - start)) return false;
    return true;
  }

  /** Returns false if the object is not valid JSON. */
  #learn(bytes: Buffer, start: number, end: number): boolean {
    try {
      for (const name of Object.keys(JSON.parse(decodeLeniently(bytes.subarray(start, end)))))
        this.names.add(name);
    } catch {
      return false;
    }
    const places = this.#unknown.splice(0);
    for (let index = 0; index < places.length; index += 2) {
      const [from, to] = [places[index] as number, places[index + 1] as number];
      this.#spellings.set(hashOf(bytes, from, to), bytes.toString('latin1', from, to));
    }
    return true;
  }
}

/** It has 30 bits, so that V8 keeps it as a small integer. */
function hashOf(bytes: Buffer, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at++) hash = (Math.imul(hash, 131) + (bytes[at] as number)) | 0;
  return hash & 0x3fffffff;
}
