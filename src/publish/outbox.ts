import { addDelivery } from '../store/deliveries.ts';
import { savePicture } from '../store/pictures.ts';
import { addPosts, type LinkedPost } from '../store/posts.ts';
import { inTransaction, type Store } from '../store/store.ts';
import { DeliveryFault } from './delivery-fault.ts';
import type { Destination } from './destination.ts';
import { type Delivery, type Lane, recordFault, type Waiting, waitingIn } from './ledger.ts';
import { send } from './send.ts';
import { settle } from './settle.ts';

export type { Delivery };

interface OutboxDeps extends Omit<Lane, 'destination'> {
  destinations: Destination[];
  /** When false, nothing new goes out, though other destinations may catch up with Bluesky. */
  mayPost: boolean;
  /** Why the account's own posts could not be read just now. Nothing goes to Bluesky then; the others carry on. */
  historyFault?: string;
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
export async function flushOutbox({ destinations, mayPost, historyFault, ...deps }: OutboxDeps): Promise<Delivery[]> {
  const others = destinations.filter(({ name }) => name !== 'bluesky');
  const deliveries: Delivery[] = [];
  // Bluesky goes first, since a post's status follows what happens there.
  for (const destination of [...destinations.filter(({ name }) => name === 'bluesky'), ...others]) {
    const lane = { ...deps, destination };
    const queue = await waitingIn(lane);
    if (destination.name === 'bluesky') await addressToOthers(deps.store, queue, others);
    const obstacle = destination.name === 'bluesky' ? historyFault : undefined;
    deliveries.push(...(await flushLane(lane, queue, mayPost, obstacle)));
  }
  return deliveries;
}

/** A draft is queued for Bluesky alone, because whoever saves or approves it need not know the destinations. */
async function addressToOthers(store: Store, queue: Waiting[], others: Destination[]): Promise<void> {
  for (const { post, row } of queue.filter(({ row }) => row.state === 'pending')) {
    for (const { name } of others) await addDelivery(store, { postId: post.id, destination: name }, row.queuedAt);
  }
}

async function flushLane(lane: Lane, queue: Waiting[], mayPost: boolean, obstacle?: string): Promise<Delivery[]> {
  const deliveries: Delivery[] = [];
  const ready: Waiting[] = [];
  for (const waiting of queue) {
    const settled = await settle(lane, waiting);
    if (settled === 'ready') ready.push(waiting);
    else if (settled !== 'nothing-to-tell') deliveries.push(settled);
  }
  for (const waiting of ready.filter(({ post }) => mayPost || post.status === 'posted')) {
    if (deliveries.some(usesTheTurn)) break;
    if (await lane.isPaused(waiting.post)) continue;
    const fault = obstacle === undefined ? undefined : new DeliveryFault('unavailable', obstacle);
    const delivery = await (fault ? recordFault(lane, waiting, fault) : send(lane, waiting));
    if (delivery !== 'paused') deliveries.push(delivery);
  }
  return deliveries;
}

/** After a post has landed, or may have, another would make a burst. After a fault, it would meet the same fault. */
function usesTheTurn({ result }: Delivery): boolean {
  return result === 'sent' || result === 'found' || result === 'retry';
}
