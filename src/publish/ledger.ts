import type { Clock } from '../runtime/clock.ts';
import type { Log } from '../runtime/log.ts';
import { changeDelivery, type DeliveryRow, type DestinationName, openDeliveries } from '../store/deliveries.ts';
import { readNote, writeNote } from '../store/notes.ts';
import { changePost, findPost, type Post } from '../store/posts.ts';
import { inTransaction, type Lock, type Store } from '../store/store.ts';
import type { DeliveryFault } from './delivery-fault.ts';
import type { Destination, Receipt } from './destination.ts';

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
  staleAfterMs: number;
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
  reason: string,
): Promise<Delivery> {
  const { post, row } = waiting;
  const state = status === 'failed' ? 'failed' : 'dropped';
  await inTransaction(lane.store, async (transaction) => {
    await changeDelivery(transaction, row, { state, error: reason, payload: null, retryAt: null });
    if (row.destination === 'bluesky') await changePost(transaction, post.id, ['queued'], { status, reason });
  });
  return deliveryOf(lane, waiting, state, reason);
}

export async function recordFault(lane: Lane, waiting: Waiting, fault: DeliveryFault): Promise<Delivery> {
  const { row } = waiting;
  const retryAt = fault.kind === 'limited' ? Math.round(lane.clock() + fault.waitMs) : null;
  const reason = retryAt ? `${fault.message} Waiting until ${new Date(retryAt).toISOString()}.` : fault.message;
  // A limit is on the account, so it outlives the post that met it.
  if (retryAt) await writeNote(lane.store, limitNote(lane), reason, retryAt);
  await changeDelivery(lane.store, row, { error: reason, retryAt, attempts: row.attempts + 1 });
  return deliveryOf(lane, waiting, 'retry', reason);
}

/** Why the destination must be left alone for now, if it must. */
export function standingLimit(lane: Lane): Promise<string | undefined> {
  return readNote<string>(lane.store, limitNote(lane), lane.clock());
}

function limitNote({ destination }: Lane): string {
  return `rate-limit:${destination.name}`;
}
