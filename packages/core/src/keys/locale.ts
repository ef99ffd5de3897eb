// Reads the `locale` option.

import { badOption, checkType } from '../base/options.js';

/**
 * Returns the tag in its canonical form. A language that Node does not know is refused, since `Intl` would take the
 * environment's locale in its place.
 */
export function checkLocale(locale: string | undefined): string | undefined {
  if (checkType('locale', locale, 'string') === undefined) return undefined;
  let known: string | undefined;
  try {
    [known] = Intl.Collator.supportedLocalesOf(locale as string);
  } catch {
    // A malformed tag is refused like an unknown one.
  }
  if (known) return known;
  throw badOption('locale', 'a language tag that Intl.Collator knows, such as de, en-US or sv-u-kn', locale);
}
