import { DAY_MS } from '../runtime/clock.ts';
import { type DestinationName, findDelivery } from '../store/deliveries.ts';
import { amendedId, findPost, type Post } from '../store/posts.ts';
import type { Store } from '../store/store.ts';

// When the outbox may send an amendment, which is a correction or a replacement of an earlier post, its original.

/** News goes stale within hours, but a wrong post stays wrong, so its amendment is tried for this long. */
export const AMENDMENT_LIFE_MS: number = DAY_MS;

/** Why the amendment will never go to that destination, if it will not. */
export async function reasonNotToAmend(
  store: Store,
  post: Post,
  destination: DestinationName,
): Promise<string | undefined> {
  if (post.status === 'failed') return post.reason ?? 'Bluesky refused it.';
  const original = await findPost(store, amendedId(post) ?? '');
  if (post.status === 'queued' && original?.status !== 'posted') return 'Its original is no longer on the account.';
  if (destination === 'bluesky' || !post.correctsId) return undefined;
  const { state } = (await findDelivery(store, { postId: post.correctsId, destination })) ?? {};
  return state === 'failed' || state === 'dropped' ? 'The post that it corrects is not there.' : undefined;
}

/** At other destinations, an amendment waits until Bluesky has it. A correction also waits until its original is there. */
export async function isTooSoonToAmend(store: Store, post: Post, destination: DestinationName): Promise<boolean> {
  if (destination === 'bluesky' || !amendedId(post)) return false;
  if (post.status !== 'posted') return true;
  return post.correctsId !== undefined && (await amendedRemoteId(store, post, destination)) === undefined;
}

/** Where that destination has the original. */
export async function amendedRemoteId(
  store: Store,
  post: Post,
  destination: DestinationName,
): Promise<string | undefined> {
  const postId = amendedId(post);
  if (!postId) return undefined;
  // A post that was found on the account has no delivery.
  if (destination === 'bluesky') return (await findPost(store, postId))?.uri ?? undefined;
  return (await findDelivery(store, { postId, destination }))?.remoteId ?? undefined;
}
