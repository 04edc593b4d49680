import type { Clock } from '../runtime/clock.ts';
import type { Log } from '../runtime/log.ts';
import { addDelivery } from '../store/deliveries.ts';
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
  const deliveries: Delivery[] = [];
  // Bluesky goes first, since a post's status follows what happens there.
  for (const destination of [...destinations.filter(({ name }) => name === 'bluesky'), ...others]) {
    const lane = { ...deps, destination };
    const queue = await waitingIn(lane);
    if (destination.name === 'bluesky') await addressToOthers(deps.store, queue, others);
    deliveries.push(...(await flushLane(lane, queue, deps.mayPost)));
  }
  return deliveries;
}

/** A draft is queued for Bluesky alone, because whoever saves or approves it need not know the destinations. */
async function addressToOthers(store: Store, queue: Waiting[], others: Destination[]): Promise<void> {
  for (const { post, row } of queue.filter(({ row }) => row.state === 'pending')) {
    for (const { name } of others) await addDelivery(store, { postId: post.id, destination: name }, row.queuedAt);
  }
}

async function flushLane(lane: Lane, queue: Waiting[], mayPost: boolean): Promise<Delivery[]> {
  const deliveries: Delivery[] = [];
  const ready: Waiting[] = [];
  for (const waiting of queue) {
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
