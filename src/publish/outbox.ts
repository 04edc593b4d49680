import { mentionedHandles } from '../compose/facets.ts';
import { type Clock, MINUTE_MS } from '../runtime/clock.ts';
import type { Log } from '../runtime/log.ts';
import type { Redact } from '../runtime/secrets.ts';
import {
  addDelivery,
  changeDelivery,
  type DeliveryRow,
  type DestinationName,
  findDelivery,
  openDeliveries,
} from '../store/deliveries.ts';
import { savePicture, storedPicture } from '../store/pictures.ts';
import {
  addPosts,
  amendedId,
  changePost,
  findPost,
  type LinkedPost,
  type Post,
  type StoredFacet,
} from '../store/posts.ts';
import { inTransaction, type Lock, type Store } from '../store/store.ts';
import { AMENDMENT_LIFE_MS, amendedRemoteId, isTooSoonToAmend, reasonNotToAmend } from './amendments.ts';
import {
  type Attempt,
  cluesTo,
  countFailedWrite,
  failedByItself,
  mayBeForgotten,
  mayStillLand,
  repeatableAttempt,
  savedAttempt,
} from './attempts.ts';
import { asFault, DeliveryFault } from './delivery-fault.ts';
import { DESTINATION_TITLES, type Destination, type Receipt } from './destination.ts';
import { resolveMentions } from './mentions.ts';
import { postCoveringDraft } from './overtaken.ts';
import { heedFault, standingLimit } from './rate-limit.ts';
import { RETRACTED, retireOriginal, withdraw } from './retract.ts';

// A post has one delivery for each destination, which moves through these states:
//
//   pending -> sending -> sent      the write is saved before it leaves, and `sent` once what follows it is done too
//      |          |-----> failed    the destination will never take it
//      '----------'-----> dropped   it went stale, was overtaken by another post, or was retracted
//
// A delivery that is found `sending` may have landed, so the destination is read before anything is sent again.
// Retracting a post puts its deliveries back to `sending` until the deletion is done.
// An amendment, which is a correction or a replacement, is a post like any other, but tells no new story.

export interface Delivery {
  /** As it now stands. */
  post: Post;
  destination: DestinationName;
  /** `found` means that an earlier attempt had landed. */
  result: 'sent' | 'found' | 'retry' | 'failed' | 'dropped';
  reason?: string;
}

/** One destination's outbox. */
interface Outbox {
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

interface Waiting {
  post: Post;
  row: DeliveryRow;
}

interface FlushOptions extends Omit<Outbox, 'destination'> {
  destinations: Destination[];
  /** When false, only the operator's own posts go out, and other destinations may catch up with Bluesky. */
  mayPost: boolean;
  /** The post that the operator is waiting for. It goes first, and no other is sent. */
  chosenId?: string;
  /** Why the account's own posts could not be read just now. Nothing goes to Bluesky then; the others carry on. */
  historyFault?: string;
}

/** A TID. It is the post's record key too, which is why no retry can make a second post. */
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
}: FlushOptions): Promise<Delivery[]> {
  const others = destinations.filter(({ name }) => name !== 'bluesky');
  const deliveries: Delivery[] = [];
  // Bluesky goes first, since a post's status follows what happens there.
  for (const destination of [...destinations.filter(({ name }) => name === 'bluesky'), ...others]) {
    const outbox = { ...deps, destination };
    const queue = await waitingIn(outbox);
    if (destination.name === 'bluesky') await addressToOthers(deps.store, queue, others);
    const obstacle = destination.name === 'bluesky' ? historyFault : undefined;
    deliveries.push(...(await flushDestination(outbox, queue, { mayPost, chosenId }, obstacle)));
  }
  return deliveries;
}

/**
 * A draft is queued for Bluesky alone, because whoever saves or approves it need not know the destinations.
 * An amendment goes only where its original was sent.
 */
async function addressToOthers(store: Store, queue: Waiting[], others: Destination[]): Promise<void> {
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
  queue: Waiting[],
  { mayPost, chosenId }: Pick<FlushOptions, 'mayPost' | 'chosenId'>,
  obstacle?: string,
): Promise<Delivery[]> {
  const deliveries: Delivery[] = [];
  const ready: Waiting[] = [];
  for (const waiting of queue) {
    const settled = await settle(outbox, waiting);
    if (settled === 'ready') ready.push(waiting);
    else if (settled !== 'nothing-to-tell') deliveries.push(settled);
  }
  const mayGo = ({ id, status, origin }: Post) =>
    chosenId ? id === chosenId : mayPost || status === 'posted' || origin === 'operator';
  for (const waiting of ready.filter(({ post }) => mayGo(post))) {
    if (!chosenId && deliveries.some(usesTheTurn)) break;
    if (await outbox.isPaused(waiting.post)) continue;
    const fault = obstacle === undefined ? undefined : new DeliveryFault('unavailable', obstacle);
    const delivery = await (fault ? recordFault(outbox, waiting, fault) : send(outbox, waiting));
    if (delivery !== 'paused') deliveries.push(delivery);
  }
  return deliveries;
}

/** After a story has landed, or may have, another would make a burst. After a fault, it would meet the same fault. */
function usesTheTurn(delivery: Delivery): boolean {
  return isStoryOut(delivery) || delivery.result === 'retry';
}

/** Whether it put news before followers, which an amendment does not. */
export function isStoryOut({ post, result }: Delivery): boolean {
  return (result === 'sent' || result === 'found') && amendedId(post) === undefined;
}

async function waitingIn({ store, destination }: Outbox): Promise<Waiting[]> {
  const waiting: Waiting[] = [];
  for (const row of await openDeliveries(store, destination.name)) {
    const post = await findPost(store, row.postId);
    if (post) waiting.push({ post, row });
  }
  return waiting;
}

type Settled = Delivery | 'ready' | 'nothing-to-tell';

/** Does all that a delivery needs short of sending it. `ready` means that it may now be sent. */
async function settle(outbox: Outbox, waiting: Waiting): Promise<Settled> {
  const { post, row } = waiting;
  if (row.state === 'pending') {
    if (post.status === 'retracted') return recordEnd(outbox, waiting, 'dropped', RETRACTED);
    const settled = await dropIfOvertaken(outbox, waiting);
    if (settled !== 'ready') return settled;
    if (await isTooSoonToAmend(outbox.store, post, row.destination)) return 'nothing-to-tell';
    if (!mayBeForgotten(post, outbox.clock())) return 'ready';
  }
  const limit = await standingLimit(outbox, row.destination);
  if (post.status === 'retracted' || row.remoteId !== null) {
    if (!limit) await finish(outbox, waiting);
    return 'nothing-to-tell';
  }
  if (limit) return deliveryOf(outbox, waiting, 'retry', limit);

  const attempt = savedAttempt(row);
  const found = await outbox.destination.find(post, cluesTo(outbox.store, post, row)).catch(asFault);
  if (found instanceof DeliveryFault) return recordFault(outbox, waiting, found);
  if (found) return confirm(outbox, waiting, { kind: 'found', receipt: found }, attempt?.lastSentAt ?? outbox.clock());
  return row.state === 'pending' ? 'ready' : dropIfOvertaken(outbox, waiting);
}

async function confirm(
  outbox: Outbox,
  waiting: Waiting,
  { kind, receipt }: { kind: 'sent' | 'found'; receipt: Receipt },
  landedAt: number,
): Promise<Delivery> {
  await recordLanding(outbox, waiting, receipt, landedAt);
  // The operator may have retracted it while the write was on its way.
  const post = (await findPost(outbox.store, waiting.post.id)) ?? waiting.post;
  await finish(outbox, { post, row: { ...waiting.row, remoteId: receipt.remoteId } });
  return post.status === 'retracted'
    ? deliveryOf(outbox, waiting, 'dropped', RETRACTED)
    : deliveryOf(outbox, waiting, kind);
}

/**
 * What follows a landing: the reply rules and the deletion of a post that it replaces, or its own deletion if it has
 * been retracted. It holds no other post back.
 */
async function finish(outbox: Outbox, waiting: Waiting): Promise<void> {
  const { store, destination, lock, clock, log } = outbox;
  const { post, row } = waiting;
  await lock.assertHeld();
  const isRetracted = post.status === 'retracted';
  if (post.replacesId && post.status === 'posted') {
    for (const old of await retireOriginal(store, post)) {
      const oldRow = await findDelivery(store, { postId: old.id, destination: destination.name });
      if (oldRow?.state === 'sending') await finish(outbox, { post: old, row: oldRow });
    }
  }
  const step = isRetracted ? withdraw(store, destination, waiting) : destination.finish?.(post, clock());
  const fault = await step?.catch(asFault);
  if (fault) {
    const what = isRetracted ? 'A retracted post could not be deleted' : 'The reply rules could not be set';
    log.warn({ post: post.id, destination: destination.name }, `${what}: ${fault.message}`);
    await recordFault(outbox, waiting, fault);
    if (fault.kind !== 'refused') return;
  }
  if (isRetracted && mayStillLand(row, clock())) return;
  await changeDelivery(store, row, { state: isRetracted ? 'dropped' : 'sent', payload: null }, ['sending']);
}

async function dropIfOvertaken(outbox: Outbox, waiting: Waiting): Promise<Settled> {
  const reason = await reasonToDrop(outbox, waiting);
  if (reason === undefined) return 'ready';
  if (!mayStillLand(waiting.row, outbox.clock())) {
    const isRefused = isStale(outbox, waiting) && (await failedByItself(outbox, waiting.row));
    return recordEnd(outbox, waiting, isRefused ? 'failed' : 'dropped', reason);
  }
  return deliveryOf(outbox, waiting, 'retry', `${reason} It is not sent again, but the last attempt may yet land.`);
}

function isStale({ clock, staleAfterMs }: Outbox, { post, row }: Waiting): boolean {
  return clock() - row.queuedAt > (amendedId(post) ? AMENDMENT_LIFE_MS : staleAfterMs);
}

async function reasonToDrop(outbox: Outbox, waiting: Waiting): Promise<string | undefined> {
  const { store, clock } = outbox;
  const { post, row } = waiting;
  if (isStale(outbox, waiting)) {
    const stale = `It went stale after ${Math.round((clock() - row.queuedAt) / MINUTE_MS)} minutes unsent.`;
    return row.error ? `${stale} The last fault: ${row.error}` : stale;
  }
  if (post.status === 'dropped') return post.reason ?? 'It was dropped.';
  if (amendedId(post)) return reasonNotToAmend(store, post, row.destination);
  const covering = await postCoveringDraft(store, row.destination, post);
  return (
    covering && `${DESTINATION_TITLES[row.destination]} already has this story: "${covering.title || covering.url}".`
  );
}

/** One attempt at a delivery that is known not to have landed so far. */
async function send(outbox: Outbox, waiting: Waiting): Promise<Delivery | 'paused'> {
  const { store, destination, lock, clock } = outbox;
  const { row } = waiting;
  const title = DESTINATION_TITLES[destination.name];
  const limit = await standingLimit(outbox, destination.name);
  if (limit) return deliveryOf(outbox, waiting, 'retry', limit);
  const facets = await finalFacets(outbox, waiting);
  if (facets instanceof DeliveryFault) return recordFault(outbox, waiting, facets);
  const post = { ...waiting.post, facets };

  const earlier = repeatableAttempt(row, clock());
  let attempt: Attempt | undefined;
  let isPaused = false;
  async function beforeWrite(payload: string): Promise<void> {
    isPaused = await outbox.isPaused(post);
    if (isPaused) throw new DeliveryFault('unavailable', 'The bot is paused.');
    const next = { payload, firstSentAt: earlier?.firstSentAt ?? clock(), lastSentAt: clock() };
    const saved = { state: 'sending', payload: JSON.stringify(next) } as const;
    const isOpen = await changeDelivery(store, row, saved, ['pending', 'sending']);
    if (!isOpen) throw new DeliveryFault('unavailable', RETRACTED);
    await lock.assertHeld();
    attempt = next;
  }

  await lock.assertHeld();
  const result = await destination
    .send({
      post,
      jpeg: await storedPicture(store, post.id),
      quoted: post.quotesId === null ? undefined : await findPost(store, post.quotesId),
      amendedRemoteId: await amendedRemoteId(store, post, destination.name),
      now: clock(),
      failedAttempts: row.attempts,
      earlierPayload: earlier?.payload,
      mayStillLand: mayStillLand(row, clock()),
      beforeWrite,
    })
    .catch(asFault);

  if (isPaused) return 'paused';
  if (result instanceof DeliveryFault) return afterFault(outbox, waiting, result, attempt);
  if (result.kind === 'orphaned')
    return recordEnd(outbox, waiting, 'failed', `The post that it corrects has been deleted on ${title}.`);
  if (result.kind === 'deleted')
    return recordEnd(outbox, waiting, 'retracted', `It was posted, then deleted on ${title}.`);
  return confirm(outbox, waiting, result, clock());
}

/**
 * Looks up the handles that a post mentions, and saves the result before the first write, so that every attempt sends
 * the same record. A look-up that fails holds the post back once, and after that its handle goes as plain text.
 */
async function finalFacets(outbox: Outbox, { post, row }: Waiting): Promise<StoredFacet[] | DeliveryFault> {
  const { didOf } = outbox.destination;
  if (!didOf || mentionedHandles(post).length === 0) return post.facets;
  const { facets, fault } = await resolveMentions(post, didOf, outbox.log);
  if (fault && row.attempts === 0) return fault;
  await changePost(outbox.store, post.id, ['queued'], { facets });
  return facets;
}

/** `attempt` is undefined when the fault came before the post itself was written. */
async function afterFault(
  outbox: Outbox,
  waiting: Waiting,
  fault: DeliveryFault,
  attempt?: Attempt,
): Promise<Delivery> {
  const { post, row } = waiting;
  if (attempt && fault.kind === 'refused') return recordEnd(outbox, waiting, 'failed', fault.message);
  if (attempt && fault.kind === 'unknown') {
    // Reading now leaves the least time in which a deletion could pass for a write that never landed.
    const found = await outbox.destination.find(post, cluesTo(outbox.store, post, row, attempt)).catch(asFault);
    if (found && !(found instanceof DeliveryFault)) {
      return confirm(outbox, waiting, { kind: 'sent', receipt: found }, attempt.lastSentAt);
    }
  } else if (attempt) {
    // This write was turned away, so the delivery stands as it did before.
    await changeDelivery(outbox.store, row, { state: row.state, payload: row.payload }, ['sending']);
  }
  if (attempt && (await countFailedWrite(outbox, row, fault))) {
    return recordEnd(outbox, waiting, 'failed', `${fault.message} It was turned away again, so it counts as refused.`);
  }
  const delivery = await recordFault(outbox, waiting, fault);
  return delivery.post.status === 'retracted' ? { ...delivery, result: 'dropped', reason: RETRACTED } : delivery;
}

// Each outcome is recorded so that a post and its delivery always change together.

async function deliveryOf(
  { store }: Outbox,
  { post, row }: Waiting,
  result: Delivery['result'],
  reason?: string,
): Promise<Delivery> {
  return { post: (await findPost(store, post.id)) ?? post, destination: row.destination, result, reason };
}

/** The delivery stays `sending` until its last steps are done, but with a remote id it is never sent again. */
function recordLanding({ store }: Outbox, { post, row }: Waiting, receipt: Receipt, at: number): Promise<void> {
  const { remoteId, remoteUrl, cid } = receipt;
  return inTransaction(store, async (transaction) => {
    await changeDelivery(transaction, row, { state: 'sending', remoteId, remoteUrl, error: null, retryAt: null });
    if (row.destination !== 'bluesky') return;
    await changePost(transaction, post.id, ['queued'], { status: 'posted', uri: remoteId, cid, postedAt: at });
  });
}

async function recordEnd(
  outbox: Outbox,
  waiting: Waiting,
  status: 'failed' | 'dropped' | 'retracted',
  why: string,
): Promise<Delivery> {
  const { post, row } = waiting;
  const reason = outbox.redact(why);
  const state = status === 'failed' ? 'failed' : 'dropped';
  await inTransaction(outbox.store, async (transaction) => {
    await changeDelivery(transaction, row, { state, error: reason, payload: null, retryAt: null });
    if (row.destination === 'bluesky') await changePost(transaction, post.id, ['queued'], { status, reason });
  });
  return deliveryOf(outbox, waiting, state, reason);
}

async function recordFault(outbox: Outbox, waiting: Waiting, fault: DeliveryFault): Promise<Delivery> {
  const { row } = waiting;
  const { reason, retryAt } = await heedFault(outbox, row.destination, fault);
  await changeDelivery(outbox.store, row, { error: reason, retryAt, attempts: row.attempts + 1 });
  return deliveryOf(outbox, waiting, 'retry', reason);
}
