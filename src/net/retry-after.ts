import { SECOND_MS } from '../runtime/clock.ts';

/** How long a Retry-After header, in seconds or as a date, asks us to wait. Callers set their own ceiling. */
export function retryAfterMs(header: string | undefined | null, now: number): number | undefined {
  const value = header?.trim() ?? '';
  if (/^\d+(?:\.\d+)?$/.test(value)) return Math.min(Math.ceil(Number(value) * SECOND_MS), Number.MAX_SAFE_INTEGER);
  // Date.parse finds a date in nearly anything, "-5" included.
  if (!/\d\d:\d\d:\d\d/.test(value)) return undefined;
  // The asctime form ends in the year and names no zone, yet means GMT.
  const at = Date.parse(/ \d{4}$/.test(value) ? `${value} GMT` : value);
  return Number.isNaN(at) ? undefined : Math.max(0, at - now);
}
