// The two sides of a join may write numbers and dates differently, and each field is read as its own side writes them.

import { show } from '#core/base';
import { QUESTION_DATE_ORDER, QUESTION_DECIMAL } from '#core/kernel';
import { ASSUMED } from '../../files/input/inference.js';
import type { Execution } from '../execution.js';
import type { RowKey } from '../protocol.js';
import type { Stage, ValueFormats } from './stage.js';

/** The decimal mark and the date order of a side, once it has been read to its end. */
export function settledAnswers({ answers }: ValueFormats): ValueFormats['answers'] {
  return [QUESTION_DECIMAL, QUESTION_DATE_ORDER].map((question) => answers[question] ?? ASSUMED);
}

/**
 * The formats of the side that these keys come from. A step reads all its keys alike, so if they come from both
 * sides, the first key decides.
 */
export function formatsOfKeys(stage: Stage, keys: readonly RowKey[], execution: Execution): ValueFormats {
  const spelt = keys.flatMap(({ name, type }) => {
    const formats = stage.fieldFormats?.get(name) ?? stage.formats;
    if (formats === 'typed' || (type !== 'number' && type !== 'date')) return [];
    return [{ name, formats, question: type === 'number' ? QUESTION_DECIMAL : QUESTION_DATE_ORDER }];
  });
  const [first] = spelt;
  if (!first) return stage.formats;
  const answers = settledAnswers(first.formats);
  const other = spelt.find(
    ({ formats, question }) => settledAnswers(formats)[question] !== answers[question],
  );
  if (other) {
    const message = `${show(first.name)} and ${show(other.name)} come from sides of a join that write numbers or dates differently, and any text in ${show(other.name)} was read as in ${show(first.name)}. Name the type of each in types (--types) of its own side.`;
    execution.warn([{ message, key: other.name, count: 0 }]);
  }
  return first.formats;
}
