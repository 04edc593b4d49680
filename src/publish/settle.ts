import { MINUTE_MS } from '../runtime/clock.ts';
import { changeDelivery } from '../store/deliveries.ts';
import { findPost } from '../store/posts.ts';
import { mayBeForgotten, mayStillLand, savedAttempt } from './attempt.ts';
import { asFault, DeliveryFault } from './delivery-fault.ts';
import { DESTINATION_TITLES, type Receipt } from './destination.ts';
import { failedByItself } from './failed-writes.ts';
import { type Delivery, deliveryOf, type Lane, recordEnd, recordFault, recordLanding, type Waiting } from './ledger.ts';
import { postCoveringDraft } from './overtaken.ts';
import { standingLimit } from './rate-limit.ts';
import { RETRACTED, withdraw } from './retract.ts';

type Settled = Delivery | 'ready' | 'nothing-to-tell';

/** Does all that a delivery needs short of sending it. `ready` means that it may now be sent. */
export async function settle(lane: Lane, waiting: Waiting): Promise<Settled> {
  const { post, row } = waiting;
  if (row.state === 'pending') {
    if (post.status === 'retracted') return recordEnd(lane, waiting, 'dropped', RETRACTED);
    const settled = await dropIfOvertaken(lane, waiting);
    if (settled !== 'ready' || !mayBeForgotten(post, lane.clock())) return settled;
  }
  const limit = await standingLimit(lane, row.destination);
  if (post.status === 'retracted' || row.remoteId !== null) {
    if (!limit) await finish(lane, waiting);
    return 'nothing-to-tell';
  }
  if (limit) return deliveryOf(lane, waiting, 'retry', limit);

  const attempt = savedAttempt(row);
  const found = await lane.destination.find(post, attempt?.payload).catch(asFault);
  if (found instanceof DeliveryFault) return recordFault(lane, waiting, found);
  if (found) return confirm(lane, waiting, { kind: 'found', receipt: found }, attempt?.lastSentAt ?? lane.clock());
  return row.state === 'pending' ? 'ready' : dropIfOvertaken(lane, waiting);
}

export async function confirm(
  lane: Lane,
  waiting: Waiting,
  { kind, receipt }: { kind: 'sent' | 'found'; receipt: Receipt },
  landedAt: number,
): Promise<Delivery> {
  await recordLanding(lane, waiting, receipt, landedAt);
  // The operator may have retracted it while the write was on its way.
  const post = (await findPost(lane.store, waiting.post.id)) ?? waiting.post;
  await finish(lane, { post, row: { ...waiting.row, remoteId: receipt.remoteId } });
  return post.status === 'retracted'
    ? deliveryOf(lane, waiting, 'dropped', RETRACTED)
    : deliveryOf(lane, waiting, kind);
}

/** What follows a landing: the reply rules, or the deletion of a retracted post. It holds no other post back. */
async function finish(lane: Lane, waiting: Waiting): Promise<void> {
  const { store, destination, lock, clock, log } = lane;
  const { post, row } = waiting;
  await lock.assertHeld();
  const isRetracted = post.status === 'retracted';
  const step = isRetracted ? withdraw(store, destination, waiting) : destination.finish?.(post, clock());
  const fault = await step?.catch(asFault);
  if (fault) {
    const what = isRetracted ? 'A retracted post could not be deleted' : 'The reply rules could not be set';
    log.warn({ post: post.id, destination: destination.name }, `${what}: ${fault.message}`);
    await recordFault(lane, waiting, fault);
    if (fault.kind !== 'refused') return;
  }
  if (isRetracted && mayStillLand(row, clock())) return;
  await changeDelivery(store, row, { state: isRetracted ? 'dropped' : 'sent', payload: null }, ['sending']);
}

async function dropIfOvertaken(lane: Lane, waiting: Waiting): Promise<Settled> {
  const reason = await reasonToDrop(lane, waiting);
  if (reason === undefined) return 'ready';
  if (!mayStillLand(waiting.row, lane.clock())) {
    const isRefused = isStale(lane, waiting) && (await failedByItself(lane, waiting.row));
    return recordEnd(lane, waiting, isRefused ? 'failed' : 'dropped', reason);
  }
  return deliveryOf(lane, waiting, 'retry', `${reason} It is not sent again, but the last attempt may yet land.`);
}

function isStale({ clock, staleAfterMs }: Lane, { row }: Waiting): boolean {
  return clock() - row.queuedAt > staleAfterMs;
}

async function reasonToDrop(lane: Lane, waiting: Waiting): Promise<string | undefined> {
  const { store, clock } = lane;
  const { post, row } = waiting;
  if (isStale(lane, waiting)) {
    const stale = `It went stale after ${Math.round((clock() - row.queuedAt) / MINUTE_MS)} minutes unsent.`;
    return row.error ? `${stale} The last fault: ${row.error}` : stale;
  }
  if (post.status === 'dropped') return post.reason ?? 'It was dropped.';
  const covering = await postCoveringDraft(store, row.destination, post);
  return (
    covering && `${DESTINATION_TITLES[row.destination]} already has this story: "${covering.title || covering.url}".`
  );
}
