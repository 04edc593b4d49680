import { type Clock, DAY_MS, HOUR_MS, MINUTE_MS } from '../runtime/clock.ts';
import { type DeliveryRow, isOtherPost } from '../store/deliveries.ts';
import { readNote, writeNote } from '../store/notes.ts';
import type { Post } from '../store/posts.ts';
import type { Store } from '../store/store.ts';
import type { DeliveryFault } from './delivery-fault.ts';
import type { Clues } from './destination.ts';

// What a delivery's earlier attempts show: whether one may yet land, may be repeated, or amounts to a refusal.

/** A request that timed out can still land. Until this long after it left, its absence proves nothing. */
const IN_FLIGHT_MS = 10 * MINUTE_MS;

/** Mastodon remembers an idempotency key for an hour, and a PDS keeps an unused upload for at least as long. */
const PAYLOAD_LIFE_MS = HOUR_MS;

/** What is saved before a write leaves. */
export interface WriteAttempt {
  payload: string;
  firstSentAt: number;
  lastSentAt: number;
}

export function savedAttempt(row: DeliveryRow): WriteAttempt | undefined {
  return row.payload === null ? undefined : JSON.parse(row.payload);
}

export function mayStillLand(row: DeliveryRow, now: number): boolean {
  const attempt = savedAttempt(row);
  return attempt !== undefined && row.remoteId === null && now - attempt.lastSentAt < IN_FLIGHT_MS;
}

export function cluesTo(store: Store, post: Post, row: DeliveryRow, attempt = savedAttempt(row)): Clues {
  return {
    payload: attempt?.payload,
    since: post.replacesId ? row.queuedAt : post.createdAt,
    isOtherPost: (remoteId) => isOtherPost(store, row, remoteId),
  };
}

/**
 * A store that is restored from a backup may show a sent post as unsent. The destination recognises a resend only for a
 * while, so a post older than that must be looked for before it is sent.
 */
export function mayBeForgotten(post: Post, now: number): boolean {
  return now - post.createdAt >= PAYLOAD_LIFE_MS;
}

/** The saved attempt, if it is recent enough for the destination to recognise a resend of it. */
export function repeatableAttempt(row: DeliveryRow, now: number): WriteAttempt | undefined {
  const attempt = savedAttempt(row);
  return attempt && now - attempt.firstSentAt < PAYLOAD_LIFE_MS ? attempt : undefined;
}

// A firewall that blocks a post for its words gives the same answers as an outage. The difference is that the post's own
// write keeps failing while the requests before it succeed, so those failures are counted.

/** One such answer may be a passing fault of a gateway. */
const BLOCKS_FOR_REFUSAL = 2;
/** Dropped connections and server errors prove less, so they count only once the draft has gone stale. */
const FAILURES_FOR_REFUSAL = 3;
/** Longer than any draft stays fresh. */
const KEEP_COUNT_MS = 2 * DAY_MS;

interface Memory {
  store: Store;
  clock: Clock;
}

/** Counts a write that failed, and tells whether the post is now taken for refused. */
export async function countFailedWrite(memory: Memory, row: DeliveryRow, { kind }: DeliveryFault): Promise<boolean> {
  if (kind !== 'blocked' && kind !== 'unknown') return false;
  const { failures, blocks } = await failedWrites(memory, row);
  const counted = { failures: failures + 1, blocks: blocks + Number(kind === 'blocked'), attempt: row.attempts + 1 };
  await writeNote(memory.store, noteFor(row), counted, memory.clock() + KEEP_COUNT_MS);
  return counted.blocks >= BLOCKS_FOR_REFUSAL;
}

/** Whether a stale draft's own writes kept failing, as opposed to an outage. Drafting it again would end the same way. */
export async function failedByItself(memory: Memory, row: DeliveryRow): Promise<boolean> {
  const { failures, blocks, attempt } = await failedWrites(memory, row);
  return attempt === row.attempts && (blocks > 0 || failures >= FAILURES_FOR_REFUSAL);
}

async function failedWrites({ store, clock }: Memory, row: DeliveryRow) {
  return (await readNote(store, noteFor(row), clock())) ?? { failures: 0, blocks: 0, attempt: 0 };
}

function noteFor({ destination, postId }: DeliveryRow) {
  return `failed-writes:${destination}:${postId}` as const;
}

/** Far longer than a request can be held up, so that a bot which runs only a few times a day still looks. */
const WATCH_MS = DAY_MS;

/** Has late-copies.ts watch for a copy, if the delivery has a write that got no answer. The delivery forgets that write when it ends. */
export async function watchForLateCopies(
  { store, clock }: { store: Store; clock: Clock },
  row: DeliveryRow,
): Promise<void> {
  const payload = unansweredPayload(row);
  if (payload === undefined) return;
  const { destination, postId } = row;
  await writeNote(store, `unanswered-write:${destination}:${postId}`, { postId, payload }, clock() + WATCH_MS);
}

export function unansweredPayload(row: DeliveryRow): string | undefined {
  return row.remoteId === null ? savedAttempt(row)?.payload : undefined;
}
