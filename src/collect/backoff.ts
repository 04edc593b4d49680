import { DAY_MS, HOUR_MS, MINUTE_MS } from '../runtime/clock.ts';

const FIRST_BACKOFF_MS = 15 * MINUTE_MS;
const MAX_BACKOFF_MS = 6 * HOUR_MS;
const MAX_RETRY_AFTER_MS = DAY_MS;

/** How long to leave a feed alone. One failure is usually a blip, so it costs no wait unless the server asks for one. */
export function backoffMs(failuresInARow: number, retryAfterMs = 0): number {
  const backoff = failuresInARow < 2 ? 0 : Math.min(FIRST_BACKOFF_MS * 2 ** (failuresInARow - 2), MAX_BACKOFF_MS);
  return Math.max(backoff, Math.min(Math.round(retryAfterMs), MAX_RETRY_AFTER_MS));
}
