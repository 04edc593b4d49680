import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '../../runtime/clock.ts';
import { figure } from '../../text/phrasing.ts';

const DAYS = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'short', timeZone: 'UTC' });

export function percentage(part: number, whole: number): string {
  return `${whole === 0 ? 0 : Math.round((100 * part) / whole)}%`;
}

/** A cycle costs a fraction of a cent, which two places would show as nothing. */
export function dollars(amount: number): string {
  return `$${amount < 0.1 ? amount.toFixed(4).replace(/0?0$/, '') : amount.toFixed(2)}`;
}

export function duration(milliseconds: number): string {
  if (milliseconds < MINUTE_MS) return `${figure(milliseconds / SECOND_MS)}\u00a0s`;
  if (milliseconds < HOUR_MS) return `${Math.floor(milliseconds / MINUTE_MS)}\u00a0min`;
  if (milliseconds < 2 * DAY_MS) return `${Math.round(milliseconds / HOUR_MS)}\u00a0h`;
  return `${figure(Math.round(milliseconds / DAY_MS))}\u00a0days`;
}

export function relativeTime(at: number, now: number): string {
  const gap = Math.abs(at - now);
  if (gap < MINUTE_MS) return at > now ? 'in under a minute' : 'just now';
  return at > now ? `in ${duration(gap)}` : `${duration(gap)} ago`;
}

/** YYYY-MM-DD as "4 Mar". */
export function shortDay(day: string): string {
  return DAYS.format(Date.parse(day));
}
