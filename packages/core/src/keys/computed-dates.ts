// Forms of dates that take arithmetic to respell. Each function returns ISO 8601, or nothing for text of another form.

const DAY_MILLISECONDS = 86_400_000;
/** A day and a time, a fraction of a second, and a name from the tz database. */
const ZONED = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d)?)(\.\d+)? ([A-Z][a-z]+\/[\w/+-]+)$/;

const zones = new Map<string, Intl.DateTimeFormat | undefined>();

/** The first day of a quarter, or of a week or ordinal day of ISO 8601: `Q1 2021`, `2021-Q1`, `2021-W09-4`, `2021-063`. */
export function fromPeriod(text: string): string | undefined {
  const quarter = /^(?:(\d{4})[- ]?Q([1-4])|Q([1-4])[- /]?(\d{4}))$/.exec(text);
  if (quarter) return `${quarter[1] ?? quarter[4]}-${Number(quarter[2] ?? quarter[3]) * 3 - 2}`;

  const [, year, week, weekday = 1, ordinal] =
    /^([1-9]\d{3})(?:-?W(\d\d)(?:-?([1-7]))?|-(\d{3}))$/.exec(text) ?? [];
  if (!year) return undefined;
  // Week 1 holds January 4th, and a week belongs to the year of its Thursday.
  const firstThursday = 7 - ((new Date(Date.UTC(Number(year), 0, 4)).getUTCDay() + 6) % 7);
  const anchor = new Date(
    Date.UTC(Number(year), 0, week ? firstThursday + (Number(week) - 1) * 7 : Number(ordinal)),
  );
  if (anchor.getUTCFullYear() !== Number(year)) return undefined;
  return new Date(anchor.getTime() + (week ? Number(weekday) - 4 : 0) * DAY_MILLISECONDS)
    .toISOString()
    .slice(0, 10);
}

/** Seconds since 1970 as `date` takes them, `@1614852000`, or milliseconds as .NET writes them, `/Date(1614852000000)/`. */
export function fromCount(text: string): string | undefined {
  const [, seconds, milliseconds] =
    /^(?:@(-?\d{1,11})|\/Date\((-?\d{1,14})(?:[+-]\d{4})?\)\/)$/.exec(text) ?? [];
  if (!seconds && !milliseconds) return undefined;
  return new Date(seconds ? Number(seconds) * 1000 : Number(milliseconds)).toISOString();
}

/** `2021-03-04 10:00:00 Europe/Paris`, as databases write it. A time that a change of clocks repeats is the earlier one. */
export function fromZoneName(text: string): string | undefined {
  const [, day, time, fraction = '', name] = ZONED.exec(text) ?? [];
  const zone = name && zoneNamed(name);
  if (!zone) return undefined;
  const wallClock = Date.parse(`${day}T${time}Z`);
  if (Number.isNaN(wallClock)) return undefined;
  const before = offsetAt(zone, wallClock - DAY_MILLISECONDS);
  const after = offsetAt(zone, wallClock + DAY_MILLISECONDS);
  const fits = (offset: string): boolean => offsetAt(zone, wallClock - millisecondsOf(offset)) === offset;
  return `${day}T${time}${fraction}${before === after || fits(before) || !fits(after) ? before : after}`;
}

function zoneNamed(timeZone: string): Intl.DateTimeFormat | undefined {
  if (zones.has(timeZone)) return zones.get(timeZone);
  // The tz database has some 600 names, so only junk can fill the map.
  if (zones.size === 1000) zones.clear();
  try {
    zones.set(timeZone, new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' }));
  } catch {
    zones.set(timeZone, undefined);
  }
  return zones.get(timeZone);
}

/** Returns `+01:00` or, for a local mean time, `+00:09:21`. */
function offsetAt(zone: Intl.DateTimeFormat, instant: number): string {
  return zone.format(instant).split('GMT')[1] || '+00:00';
}

function millisecondsOf(offset: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = offset.slice(1).split(':').map(Number);
  return (offset[0] === '-' ? -1000 : 1000) * (hours * 3600 + minutes * 60 + seconds);
}
