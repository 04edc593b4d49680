import type { Clock } from '../runtime/clock.ts';
import type { Log } from '../runtime/log.ts';
import { addDelivery, openDeliveries } from '../store/deliveries.ts';
import { savePicture } from '../store/pictures.ts';
import { addPosts, type LinkedPost } from '../store/posts.ts';
import { inTransaction, type Lock, type Store } from '../store/store.ts';
import type { Destination } from './destination.ts';
import { type Delivery, type Lane, type Waiting, waitingIn } from './ledger.ts';
import { send } from './send.ts';
import { settle } from './settle.ts';

export type { Delivery };

interface OutboxDeps {
  store: Store;
  lock: Lock;
  destinations: Destination[];
  clock: Clock;
  log: Log;
  staleAfterMs: number;
  /** When false, nothing new goes out, though other destinations may catch up with Bluesky. */
  mayPost: boolean;
}

/** A TID. It is the post's record key too, which is why no retry can make a second post. */
export async function newPostId(): Promise<string> {
  const { TID } = await import('@atproto/common-web');
  return TID.nextStr();
}

export function saveDraft(store: Store, draft: LinkedPost & { jpeg: Uint8Array | null }, now: number): Promise<void> {
  const { post, jpeg } = draft;
  return inTransaction(store, async (transaction) => {
    if ((await addPosts(transaction, [draft])) === 0) throw new Error(`A post with the id ${post.id} already exists.`);
    if (jpeg) await savePicture(transaction, post.id, jpeg);
    if (post.status === 'queued') await addDelivery(transaction, { postId: post.id, destination: 'bluesky' }, now);
  });
}

/** Settles what earlier runs left open, then sends at most one post to each destination. */
export async function flushOutbox({ destinations, ...deps }: OutboxDeps): Promise<Delivery[]> {
  const others = destinations.filter(({ name }) => name !== 'bluesky');
  await addressToOthers(deps.store, others);
  const deliveries: Delivery[] = [];
  // Bluesky goes first, since a post's status follows what happens there.
  for (const destination of [...destinations.filter(({ name }) => name === 'bluesky'), ...others]) {
    deliveries.push(...(await flushLane({ ...deps, destination }, deps.mayPost)));
  }
  return deliveries;
}

/** A draft is queued for Bluesky alone, because who saves or approves it need not know the destinations. */
async function addressToOthers(store: Store, others: Destination[]): Promise<void> {
  const neverTried = (await openDeliveries(store, 'bluesky')).filter(({ state }) => state === 'pending');
  for (const { postId, queuedAt } of neverTried) {
    for (const { name } of others) await addDelivery(store, { postId, destination: name }, queuedAt);
  }
}

async function flushLane(lane: Lane, mayPost: boolean): Promise<Delivery[]> {
  const deliveries: Delivery[] = [];
  const ready: Waiting[] = [];
  for (const waiting of await waitingIn(lane)) {
    const settled = await settle(lane, waiting);
    if (settled === 'ready') ready.push(waiting);
    else if (settled !== 'nothing-to-tell') deliveries.push(settled);
  }
  for (const waiting of ready.filter(({ post }) => mayPost || post.status === 'posted')) {
    if (deliveries.some(usesTheTurn)) break;
    deliveries.push(await send(lane, waiting));
  }
  return deliveries;
}

/** After a post has landed, or may have, another would make a burst. After a fault, it would meet the same fault. */
function usesTheTurn({ result }: Delivery): boolean {
  return result === 'sent' || result === 'found' || result === 'retry';
}
