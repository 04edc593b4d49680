import { HOUR_MS, MINUTE_MS } from '../runtime/clock.ts';
import type { DeliveryRow } from '../store/deliveries.ts';
import type { Post } from '../store/posts.ts';

/** A request that timed out can still land. Until this long after it left, its absence proves nothing. */
const IN_FLIGHT_MS = 10 * MINUTE_MS;

/** Mastodon remembers an idempotency key for an hour, and a PDS keeps an unused upload for at least as long. */
const PAYLOAD_LIFE_MS = HOUR_MS;

/** What is saved before a write leaves. */
export interface Attempt {
  payload: string;
  firstSentAt: number;
  lastSentAt: number;
}

export function savedAttempt(row: DeliveryRow): Attempt | undefined {
  return row.payload === null ? undefined : JSON.parse(row.payload);
}

export function mayStillLand(row: DeliveryRow, now: number): boolean {
  const attempt = savedAttempt(row);
  return attempt !== undefined && row.remoteId === null && now - attempt.lastSentAt < IN_FLIGHT_MS;
}

/** A restored backup takes a sent post for unsent. Once it is this old, the destination would not know it again. */
export function mayBeForgotten(post: Post, now: number): boolean {
  return now - post.createdAt >= PAYLOAD_LIFE_MS;
}

/** The saved attempt, while the destination would still know it again. */
export function repeatableAttempt(row: DeliveryRow, now: number): Attempt | undefined {
  const attempt = savedAttempt(row);
  return attempt && now - attempt.firstSentAt < PAYLOAD_LIFE_MS ? attempt : undefined;
}
