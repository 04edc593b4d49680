import { addDelivery, findDelivery, openDeliveries } from '../store/deliveries.ts';
import { addPosts, amendedId, findPost, type LinkedPost, type Post, savePicture } from '../store/posts.ts';
import { inTransaction, type Store } from '../store/store.ts';
import {
  type Delivery,
  type DeliveryResult,
  type Outbox,
  recordFault,
  sendDelivery,
  settleDelivery,
} from './delivery.ts';
import { DeliveryFault } from './delivery-fault.ts';
import type { Destination } from './destination.ts';
import { deleteLateCopies } from './late-copies.ts';

// A post is saved here before anything is sent. This file decides which saved posts go out, where, and in what order.
// delivery.ts takes each of them to one destination.

interface FlushOptions extends Omit<Outbox, 'destination'> {
  destinations: Destination[];
  /** When false, only the operator's own posts go out, and other destinations may catch up with Bluesky. */
  mayPost: boolean;
  /** The post that the operator is waiting for. It goes first, and no other is sent. */
  chosenId?: string;
  /** Why the account's own posts could not be read just now. Nothing goes to Bluesky then; the others carry on. */
  historyFault?: string;
}

/** A TID, Bluesky's time-ordered id. It is also the post's record key, so no retry can make a second post. */
export async function newPostId(): Promise<string> {
  const { TID } = await import('./tid.ts');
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

/** Settles what earlier runs left open, then sends at most one story to each destination, and any amendments. */
export async function flushOutbox({
  destinations,
  mayPost,
  chosenId,
  historyFault,
  ...deps
}: FlushOptions): Promise<DeliveryResult[]> {
  const others = destinations.filter(({ name }) => name !== 'bluesky');
  const results: DeliveryResult[] = [];
  // Bluesky goes first, since a post's status follows what happens there.
  for (const destination of [...destinations.filter(({ name }) => name === 'bluesky'), ...others]) {
    const outbox = { ...deps, destination };
    const queue = await openDeliveriesOf(outbox);
    if (destination.name === 'bluesky') await addressToOthers(deps.store, queue, others);
    const obstacle = destination.name === 'bluesky' ? historyFault : undefined;
    results.push(...(await flushDestination(outbox, queue, { mayPost, chosenId }, obstacle)));
    await deleteLateCopies(outbox);
  }
  return results;
}

/**
 * A draft is queued for Bluesky alone, because whoever saves or approves it need not know the destinations.
 * An amendment goes only where its original was sent.
 */
async function addressToOthers(store: Store, queue: Delivery[], others: Destination[]): Promise<void> {
  for (const { post, row } of queue.filter(({ row }) => row.state === 'pending')) {
    const originalId = amendedId(post);
    for (const { name: destination } of others) {
      if (originalId && !(await findDelivery(store, { postId: originalId, destination }))) continue;
      await addDelivery(store, { postId: post.id, destination }, row.queuedAt);
    }
  }
}

async function flushDestination(
  outbox: Outbox,
  queue: Delivery[],
  { mayPost, chosenId }: Pick<FlushOptions, 'mayPost' | 'chosenId'>,
  obstacle?: string,
): Promise<DeliveryResult[]> {
  const results: DeliveryResult[] = [];
  const ready: Delivery[] = [];
  for (const delivery of queue) {
    const settled = await settleDelivery(outbox, delivery);
    if (settled === 'ready') ready.push(delivery);
    else if (settled !== 'no-result') results.push(settled);
  }
  const mayGo = ({ id, status, origin }: Post) =>
    chosenId ? id === chosenId : mayPost || status === 'posted' || origin === 'operator';
  for (const delivery of ready.filter(({ post }) => mayGo(post))) {
    if (!chosenId && results.some(endsTheFlush)) break;
    if (await outbox.isPaused(delivery.post)) continue;
    const fault = obstacle === undefined ? undefined : new DeliveryFault('unavailable', obstacle);
    const result = await (fault ? recordFault(outbox, delivery, fault) : sendDelivery(outbox, delivery));
    if (result !== 'paused') results.push(result);
  }
  return results;
}

/** Whether to send nothing more for now. A second story would crowd the first, and after a fault it would fail too. */
function endsTheFlush(latest: DeliveryResult): boolean {
  return isStoryOut(latest) || latest.result === 'retry';
}

/** Whether a news post went out. A correction or a replacement does not count. */
export function isStoryOut({ post, result }: DeliveryResult): boolean {
  return (result === 'sent' || result === 'found') && amendedId(post) === undefined;
}

async function openDeliveriesOf({ store, destination }: Outbox): Promise<Delivery[]> {
  const open: Delivery[] = [];
  for (const row of await openDeliveries(store, destination.name)) {
    const post = await findPost(store, row.postId);
    if (post) open.push({ post, row });
  }
  return open;
}
