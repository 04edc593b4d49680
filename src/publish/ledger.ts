import type { Clock } from '../runtime/clock.ts';
import type { Log } from '../runtime/log.ts';
import type { Redact } from '../runtime/secrets.ts';
import { changeDelivery, type DeliveryRow, type DestinationName, openDeliveries } from '../store/deliveries.ts';
import { changePost, findPost, type Post } from '../store/posts.ts';
import { inTransaction, type Lock, type Store } from '../store/store.ts';
import type { DeliveryFault } from './delivery-fault.ts';
import type { Destination, Receipt } from './destination.ts';
import { heedFault } from './rate-limit.ts';

// Records each outcome so that a post and its delivery always change together.

export interface Delivery {
  /** As it now stands. */
  post: Post;
  destination: DestinationName;
  /** `found` means that an earlier attempt had landed. */
  result: 'sent' | 'found' | 'retry' | 'failed' | 'dropped';
  reason?: string;
}

/** One destination's part of a flush. */
export interface Lane {
  store: Store;
  lock: Lock;
  destination: Destination;
  clock: Clock;
  log: Log;
  /** A service's error can echo what it was sent. */
  redact: Redact;
  staleAfterMs: number;
  /** Whether the operator has paused this post. It is asked anew before each write. */
  isPaused(post: Post): Promise<boolean>;
}

export interface Waiting {
  post: Post;
  row: DeliveryRow;
}

export async function waitingIn({ store, destination }: Lane): Promise<Waiting[]> {
  const waiting: Waiting[] = [];
  for (const row of await openDeliveries(store, destination.name)) {
    const post = await findPost(store, row.postId);
    if (post) waiting.push({ post, row });
  }
  return waiting;
}

export async function deliveryOf(
  { store }: Lane,
  { post, row }: Waiting,
  result: Delivery['result'],
  reason?: string,
): Promise<Delivery> {
  return { post: (await findPost(store, post.id)) ?? post, destination: row.destination, result, reason };
}

/** The delivery stays `sending` until its last steps are done, but with a remote id it is never sent again. */
export function recordLanding({ store }: Lane, { post, row }: Waiting, receipt: Receipt, at: number): Promise<void> {
  const { remoteId, remoteUrl, cid } = receipt;
  return inTransaction(store, async (transaction) => {
    await changeDelivery(transaction, row, { state: 'sending', remoteId, remoteUrl, error: null, retryAt: null });
    if (row.destination !== 'bluesky') return;
    await changePost(transaction, post.id, ['queued'], { status: 'posted', uri: remoteId, cid, postedAt: at });
  });
}

export async function recordEnd(
  lane: Lane,
  waiting: Waiting,
  status: 'failed' | 'dropped' | 'retracted',
  why: string,
): Promise<Delivery> {
  const { post, row } = waiting;
  const reason = lane.redact(why);
  const state = status === 'failed' ? 'failed' : 'dropped';
  await inTransaction(lane.store, async (transaction) => {
    await changeDelivery(transaction, row, { state, error: reason, payload: null, retryAt: null });
    if (row.destination === 'bluesky') await changePost(transaction, post.id, ['queued'], { status, reason });
  });
  return deliveryOf(lane, waiting, state, reason);
}

export async function recordFault(lane: Lane, waiting: Waiting, fault: DeliveryFault): Promise<Delivery> {
  const { row } = waiting;
  const { reason, retryAt } = await heedFault(lane, row.destination, fault);
  await changeDelivery(lane.store, row, { error: reason, retryAt, attempts: row.attempts + 1 });
  return deliveryOf(lane, waiting, 'retry', reason);
}
