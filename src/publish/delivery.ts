import { mentionedHandles } from '../compose/facets.ts';
import { type Clock, MINUTE_MS } from '../runtime/clock.ts';
import type { Log } from '../runtime/log.ts';
import type { Redact } from '../runtime/secrets.ts';
import { changeDelivery, type DeliveryRow, type DestinationName, findDelivery } from '../store/deliveries.ts';
import { amendedId, changePost, findPost, type Post, type StoredFacet, storedPicture } from '../store/posts.ts';
import { inTransaction, type Lock, type Store } from '../store/store.ts';
import { AMENDMENT_LIFE_MS, amendedRemoteId, isTooSoonToAmend, reasonNotToAmend } from './amendments.ts';
import {
  cluesTo,
  countFailedWrite,
  failedByItself,
  mayBeForgotten,
  mayStillLand,
  repeatableAttempt,
  savedAttempt,
  type WriteAttempt,
  watchForLateCopies,
} from './attempts.ts';
import { asFault, DeliveryFault } from './delivery-fault.ts';
import { DESTINATION_TITLES, type Destination, type Receipt } from './destination.ts';
import { resolveMentions } from './mentions.ts';
import { postCoveringDraft } from './overtaken.ts';
import { activeRateLimit, noteFault } from './rate-limit.ts';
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

/** What came of a delivery in one flush of the outbox. */
export interface DeliveryResult {
  /** The post as it is now stored. */
  post: Post;
  destination: DestinationName;
  /** `found` means that an earlier attempt had landed. */
  result: 'sent' | 'found' | 'retry' | 'failed' | 'dropped';
  reason?: string;
}

/** One destination's outbox. */
export interface Outbox {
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

/** One post on its way to one destination. */
export interface Delivery {
  post: Post;
  row: DeliveryRow;
}

type Settled = DeliveryResult | 'ready' | 'no-result';

/** Does all that a delivery needs short of sending it. `ready` means that it may now be sent. */
export async function settleDelivery(outbox: Outbox, delivery: Delivery): Promise<Settled> {
  const { post, row } = delivery;
  await watchForLateCopies(outbox, row);
  if (row.state === 'pending') {
    if (post.status === 'retracted') return recordEnd(outbox, delivery, 'dropped', RETRACTED);
    const settled = await dropIfUnwanted(outbox, delivery);
    if (settled !== 'ready') return settled;
    if (await isTooSoonToAmend(outbox.store, post, row.destination)) return 'no-result';
    if (!mayBeForgotten(post, outbox.clock())) return 'ready';
  }
  const limit = await activeRateLimit(outbox, row.destination);
  if (post.status === 'retracted' || row.remoteId !== null) {
    if (!limit) await finish(outbox, delivery);
    return 'no-result';
  }
  if (limit) return resultOf(outbox, delivery, 'retry', limit);

  const attempt = savedAttempt(row);
  const found = await outbox.destination.find(post, cluesTo(outbox.store, post, row)).catch(asFault);
  if (found instanceof DeliveryFault) return recordFault(outbox, delivery, found);
  if (found) return confirm(outbox, delivery, { kind: 'found', receipt: found }, attempt?.lastSentAt ?? outbox.clock());
  return row.state === 'pending' ? 'ready' : dropIfUnwanted(outbox, delivery);
}

async function confirm(
  outbox: Outbox,
  delivery: Delivery,
  { kind, receipt }: { kind: 'sent' | 'found'; receipt: Receipt },
  landedAt: number,
): Promise<DeliveryResult> {
  await recordLanding(outbox, delivery, receipt, landedAt);
  // The operator may have retracted it while the write was on its way.
  const post = (await findPost(outbox.store, delivery.post.id)) ?? delivery.post;
  await finish(outbox, { post, row: { ...delivery.row, remoteId: receipt.remoteId } });
  return post.status === 'retracted'
    ? resultOf(outbox, delivery, 'dropped', RETRACTED)
    : resultOf(outbox, delivery, kind);
}

/**
 * The last steps after a post has landed: it gets its reply rules, and any post that it replaces is deleted. A retracted
 * post is deleted instead. A step that fails is tried again at the next flush, and does not hold other posts back.
 */
async function finish(outbox: Outbox, delivery: Delivery): Promise<void> {
  const { store, destination, lock, clock, log } = outbox;
  const { post, row } = delivery;
  await lock.assertHeld();
  const isRetracted = post.status === 'retracted';
  if (post.replacesId && post.status === 'posted') {
    for (const old of await retireOriginal(store, post)) {
      const oldRow = await findDelivery(store, { postId: old.id, destination: destination.name });
      if (oldRow?.state === 'sending') await finish(outbox, { post: old, row: oldRow });
    }
  }
  const step = isRetracted ? withdraw(store, destination, delivery) : destination.finish?.(post, clock());
  const fault = await step?.catch(asFault);
  if (fault) {
    const what = isRetracted ? 'A retracted post could not be deleted' : 'The reply rules could not be set';
    log.warn({ post: post.id, destination: destination.name }, `${what}: ${fault.message}`);
    await recordFault(outbox, delivery, fault);
    if (fault.kind !== 'refused') return;
  }
  if (isRetracted && mayStillLand(row, clock())) return;
  if (await closeDelivery(store, delivery)) return;
  const latest = await findPost(store, post.id);
  if (latest) await finish(outbox, { post: latest, row });
}

/** False when the post's status has changed since it was read, as when it was retracted during its last steps. */
function closeDelivery(store: Store, { post: { id, status }, row }: Delivery): Promise<boolean> {
  return inTransaction(store, async (transaction) => {
    // Writing the status, and not just reading it, makes a retraction wait until this transaction ends.
    if (!(await changePost(transaction, id, [status], { status }))) return false;
    const state = status === 'retracted' ? 'dropped' : 'sent';
    await changeDelivery(transaction, row, { state, payload: null }, ['sending']);
    return true;
  });
}

async function dropIfUnwanted(outbox: Outbox, delivery: Delivery): Promise<Settled> {
  const reason = await reasonToDrop(outbox, delivery);
  if (reason === undefined) return 'ready';
  if (!mayStillLand(delivery.row, outbox.clock())) {
    const isRefused = isStale(outbox, delivery) && (await failedByItself(outbox, delivery.row));
    return recordEnd(outbox, delivery, isRefused ? 'failed' : 'dropped', reason);
  }
  return resultOf(outbox, delivery, 'retry', `${reason} It is not sent again, but the last attempt may yet land.`);
}

function isStale({ clock, staleAfterMs }: Outbox, { post, row }: Delivery): boolean {
  return clock() - row.queuedAt > (amendedId(post) ? AMENDMENT_LIFE_MS : staleAfterMs);
}

async function reasonToDrop(outbox: Outbox, delivery: Delivery): Promise<string | undefined> {
  const { store, clock } = outbox;
  const { post, row } = delivery;
  if (isStale(outbox, delivery)) {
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
export async function sendDelivery(outbox: Outbox, delivery: Delivery): Promise<DeliveryResult | 'paused'> {
  const { store, destination, lock, clock } = outbox;
  const { row } = delivery;
  const title = DESTINATION_TITLES[destination.name];
  const limit = await activeRateLimit(outbox, destination.name);
  if (limit) return resultOf(outbox, delivery, 'retry', limit);
  const facets = await finalFacets(outbox, delivery);
  if (facets instanceof DeliveryFault) return recordFault(outbox, delivery, facets);
  const post = { ...delivery.post, facets };

  const earlier = repeatableAttempt(row, clock());
  let attempt: WriteAttempt | undefined;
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
  if (result instanceof DeliveryFault) return afterFault(outbox, delivery, result, attempt);
  if (result.kind === 'orphaned')
    return recordEnd(outbox, delivery, 'failed', `The post that it corrects has been deleted on ${title}.`);
  if (result.kind === 'deleted')
    return recordEnd(outbox, delivery, 'retracted', `It was posted, then deleted on ${title}.`);
  return confirm(outbox, delivery, result, clock());
}

/**
 * Looks up the handles that a post mentions, and saves the result before the first write, so that every attempt sends
 * the same record. A look-up that fails holds the post back once, and after that its handle goes as plain text.
 */
async function finalFacets(outbox: Outbox, { post, row }: Delivery): Promise<StoredFacet[] | DeliveryFault> {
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
  delivery: Delivery,
  fault: DeliveryFault,
  attempt?: WriteAttempt,
): Promise<DeliveryResult> {
  const { post, row } = delivery;
  if (attempt && fault.kind === 'refused') return recordEnd(outbox, delivery, 'failed', fault.message);
  if (attempt && fault.kind === 'unknown') {
    // Look for the post at once. If someone deleted it before a later look, it would seem unsent and be sent again.
    const found = await outbox.destination.find(post, cluesTo(outbox.store, post, row, attempt)).catch(asFault);
    if (found && !(found instanceof DeliveryFault)) {
      return confirm(outbox, delivery, { kind: 'sent', receipt: found }, attempt.lastSentAt);
    }
  } else if (attempt) {
    // This write was turned away, so the delivery stands as it did before.
    await changeDelivery(outbox.store, row, { state: row.state, payload: row.payload }, ['sending']);
  }
  if (attempt && (await countFailedWrite(outbox, row, fault))) {
    return recordEnd(outbox, delivery, 'failed', `${fault.message} It was turned away again, so it counts as refused.`);
  }
  const result = await recordFault(outbox, delivery, fault);
  return result.post.status === 'retracted' ? { ...result, result: 'dropped', reason: RETRACTED } : result;
}

// The functions below store an outcome. A post and its delivery always change in one transaction.

async function resultOf(
  { store }: Outbox,
  { post, row }: Delivery,
  result: DeliveryResult['result'],
  reason?: string,
): Promise<DeliveryResult> {
  return { post: (await findPost(store, post.id)) ?? post, destination: row.destination, result, reason };
}

/** The delivery stays `sending` until its last steps are done, but with a remote id it is never sent again. */
function recordLanding({ store }: Outbox, { post, row }: Delivery, receipt: Receipt, at: number): Promise<void> {
  const { remoteId, remoteUrl, cid } = receipt;
  return inTransaction(store, async (transaction) => {
    await changeDelivery(transaction, row, { state: 'sending', remoteId, remoteUrl, error: null, retryAt: null });
    if (row.destination !== 'bluesky') return;
    await changePost(transaction, post.id, ['queued'], { status: 'posted', uri: remoteId, cid, postedAt: at });
  });
}

async function recordEnd(
  outbox: Outbox,
  delivery: Delivery,
  status: 'failed' | 'dropped' | 'retracted',
  why: string,
): Promise<DeliveryResult> {
  const { post, row } = delivery;
  const reason = outbox.redact(why);
  const state = status === 'failed' ? 'failed' : 'dropped';
  await inTransaction(outbox.store, async (transaction) => {
    await changeDelivery(transaction, row, { state, error: reason, payload: null, retryAt: null });
    if (row.destination === 'bluesky') await changePost(transaction, post.id, ['queued'], { status, reason });
  });
  return resultOf(outbox, delivery, state, reason);
}

export async function recordFault(outbox: Outbox, delivery: Delivery, fault: DeliveryFault): Promise<DeliveryResult> {
  const { row } = delivery;
  const { reason, retryAt } = await noteFault(outbox, row.destination, fault);
  await changeDelivery(outbox.store, row, { error: reason, retryAt, attempts: row.attempts + 1 });
  return resultOf(outbox, delivery, 'retry', reason);
}
