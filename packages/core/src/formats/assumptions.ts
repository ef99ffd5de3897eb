// Decides, from the traits of all values of a key, whether an assumption in reading them may have changed their order.

import {
  TRAIT_DAY_ALONE,
  TRAIT_EARLY_IN_NO_YEAR,
  TRAIT_LATE_IN_NO_YEAR,
  TRAIT_MONTH_HIGH,
  TRAIT_MONTH_LOW,
  TRAIT_MONTH_PAST_DAYS,
  TRAIT_NO_YEAR,
  TRAIT_TIME_ALONE,
  TRAIT_TWO_PART_CLOCK,
  TRAIT_UNITS,
  TRAIT_YEAR,
  TRAIT_YEAR_AT_EITHER_END,
  TRAIT_YEAR_LAST,
  TRAIT_ZONE_AMERICAN,
  TRAIT_ZONE_CST,
  TRAIT_ZONE_IST,
  TRAIT_ZONE_OTHER,
} from '../kernel/protocol.js';

interface Assumption {
  /** The trait of the values that were read on it. */
  readonly trait: number;
  /** `has` tells whether any value had one of the traits. */
  isDoubtful(has: (...traits: number[]) => boolean, hasDateOrder: boolean): boolean;
  /** Follows the value and its key in a sentence. */
  readonly says: string;
}

const NO_YEAR =
  'has no year. Such dates count as days of 1972, so January comes before December. If they span a new year, add the years.';

const ASSUMPTIONS: readonly Assumption[] = [
  {
    trait: TRAIT_YEAR_AT_EITHER_END,
    isDoubtful: (has, hasDateOrder) => !hasDateOrder && !has(TRAIT_YEAR_LAST),
    says: "was read with the year last, but every such date could also start with the year. Give dateOrder (--date-order) as 'ymd', 'dmy' or 'mdy'.",
  },
  {
    trait: TRAIT_NO_YEAR,
    isDoubtful: (has) => has(TRAIT_DAY_ALONE),
    says: `${NO_YEAR} If Mar 21 means March 2021, give a locale (--locale) that puts the day first, such as en-GB or de.`,
  },
  {
    trait: TRAIT_NO_YEAR,
    isDoubtful: (has) =>
      !has(TRAIT_DAY_ALONE) &&
      (has(TRAIT_YEAR) || (has(TRAIT_EARLY_IN_NO_YEAR) && has(TRAIT_LATE_IN_NO_YEAR))),
    says: NO_YEAR,
  },
  {
    trait: TRAIT_MONTH_LOW,
    isDoubtful: (has) => has(TRAIT_MONTH_HIGH) && !has(TRAIT_MONTH_PAST_DAYS),
    says: 'was read as a month and a year, but every such date could also be a month and a day. Write the years with four digits.',
  },
  {
    trait: TRAIT_TIME_ALONE,
    isDoubtful: (has) => has(TRAIT_YEAR, TRAIT_NO_YEAR),
    says: 'has no day, though other values do. Such times count as times on 1 January 1970. Add their days.',
  },
  {
    trait: TRAIT_ZONE_CST,
    isDoubtful: (has) => has(TRAIT_ZONE_OTHER, TRAIT_ZONE_IST) && !has(TRAIT_ZONE_AMERICAN),
    says: 'was read as US Central time, but CST is also used in China. Write an offset, such as -06:00 or +08:00.',
  },
  {
    trait: TRAIT_ZONE_IST,
    isDoubtful: (has) => has(TRAIT_ZONE_OTHER, TRAIT_ZONE_AMERICAN, TRAIT_ZONE_CST),
    says: "was read as India's time, but IST is also used in Ireland and Israel. Write an offset, such as +05:30.",
  },
  {
    trait: TRAIT_TWO_PART_CLOCK,
    isDoubtful: (has) => has(TRAIT_UNITS),
    says: 'was read as minutes and seconds, but could also be hours and minutes. Write all three parts, as in 1:30:00.',
  },
];

/** `sightings` has the first value of a key with each trait. Returns those that call for a warning, with its words. */
export function doubtsAmong<Sighting>(
  sightings: readonly Sighting[],
  hasDateOrder: boolean,
): [Sighting, string][] {
  const has = (...traits: number[]): boolean => traits.some((trait) => sightings[trait]);
  return ASSUMPTIONS.flatMap(({ trait, isDoubtful, says }): [Sighting, string][] => {
    const sighting = sightings[trait];
    return sighting && isDoubtful(has, hasDateOrder) ? [[sighting, says]] : [];
  });
}
