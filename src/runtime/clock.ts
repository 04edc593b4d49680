/** The time, in milliseconds since 1970. Passed in so that tests can live through a month in a moment. */
export type Clock = () => number;

export const SECOND_MS = 1000;
export const MINUTE_MS = 60 * SECOND_MS;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

const formats = new Map<string, Intl.DateTimeFormat>();

/** What a wall clock and calendar show in a time zone: the day as YYYY-MM-DD, and minutes since midnight. */
export function localTime(at: number, timeZone: string): { day: string; minutes: number } {
  const format =
    formats.get(timeZone) ?? new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'short' });
  formats.set(timeZone, format);
  const [day = '', hours, minutes] = format.format(at).split(/[ :]/);
  return { day, minutes: Number(hours) * 60 + Number(minutes) };
}

/** The instant at which the day holding `at` began in a time zone. */
export function startOfDay(at: number, timeZone: string): number {
  // A search, because a day on which the clocks change is not 24 hours long and may have no midnight.
  const { day } = localTime(at, timeZone);
  let inside = Math.floor(at / MINUTE_MS);
  let before = inside - 27 * 60;
  while (inside - before > 1) {
    const middle = Math.floor((inside + before) / 2);
    if (localTime(middle * MINUTE_MS, timeZone).day === day) inside = middle;
    else before = middle;
  }
  return inside * MINUTE_MS;
}

/** The instant at which the day after the one holding `at` begins in a time zone. */
export function startOfNextDay(at: number, timeZone: string): number {
  return startOfDay(startOfDay(at, timeZone) + 36 * HOUR_MS, timeZone);
}
