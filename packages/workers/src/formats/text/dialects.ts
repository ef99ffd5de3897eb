// Tables with different delimiters come from different programs or countries. So the files of each dialect have a pass of
// their own, which infers their quoting, their decimal marks and their order of dates.

import { SpillwayError, show } from '#core/base';
import type { SortWarning } from '#core/formats';
import type { StartSplit } from '../../driver/driver.js';
import type { SpellingOf } from '../../rows/fields.js';
import type { Input } from '../../storage/input/inputs.js';
import type { Testimony } from '../../text/inference.js';
import type { InputSplit, Reading } from '../../text/reading.js';
import type { Spellings } from '../base/source.js';

export class Dialects implements Spellings {
  readonly readings: readonly Reading[];
  /** The fields that are given their types as they are read, each by the spelling of its own dialect. */
  typedFields: readonly string[] = [];
  readonly #byFile: ReadonlyMap<string, number>;

  /** A file that `byFile` does not list has the first dialect. */
  constructor(readings: readonly Reading[], byFile: ReadonlyMap<string, number>) {
    this.readings = readings;
    this.#byFile = byFile;
  }

  readingOf(file = ''): Reading {
    return this.readings[this.#byFile.get(file) ?? 0] as Reading;
  }

  /** Reads the inputs in their order, and returns the warnings. */
  async read(inputs: readonly Input[], start: StartSplit<InputSplit, unknown>): Promise<SortWarning[]> {
    for (let first = 0, end = 0; first < inputs.length; first = end) {
      const reading = this.readingOf(inputs[first]?.name);
      while (end < inputs.length && this.readingOf(inputs[end]?.name) === reading) end++;
      await reading.read(inputs.slice(first, end), start);
    }
    return this.readings.flatMap(({ diagnostics }) => {
      // The keys of later steps may still be being read when the pass ends.
      diagnostics.concludedFields = this.typedFields;
      return diagnostics.conclude();
    });
  }

  /** A key has one spelling for all rows, which is that of the first dialect. */
  readonly spellingOf: SpellingOf = (field, question) =>
    this.readings[0]?.diagnostics.inference.spellingOf(field, question);

  weigh(testimony: Testimony): void {
    const { diagnostics } = this.readingOf(testimony.cell.file);
    diagnostics.note(diagnostics.inference.weigh(testimony));
  }

  conclude(fields?: readonly string[]): void {
    for (const { diagnostics } of this.readings) {
      const { inference } = diagnostics;
      diagnostics.note(fields ? inference.conclude(fields) : inference.concludeEarly(this.typedFields));
    }
    for (const { diagnostics } of this.readings)
      for (const { question, ambiguous: cell } of diagnostics.inference.witnesses) {
        if (!cell || !fields?.includes(cell.field) || this.typedFields.includes(cell.field)) continue;
        const own = diagnostics.inference.spellingOf(cell.field, question);
        if (own.answer === this.spellingOf(cell.field, question)?.answer) continue;
        throw new SpillwayError(
          'SPILLWAY_INPUT',
          `${cell.place}: ${show(cell.text)} reads both ways, and the files spell the field ${show(cell.field)} differently. Give it a type in types (--types), so that each file's values are read as it spells them.`,
        );
      }
  }
}
