import { changeDelivery } from '../store/deliveries.ts';
import { storedPicture } from '../store/pictures.ts';
import { findPost } from '../store/posts.ts';
import { type Attempt, mayStillLand, repeatableAttempt } from './attempt.ts';
import { asFault, DeliveryFault } from './delivery-fault.ts';
import { DESTINATION_TITLES } from './destination.ts';
import { countFailedWrite } from './failed-writes.ts';
import { type Delivery, deliveryOf, type Lane, recordEnd, recordFault, type Waiting } from './ledger.ts';
import { standingLimit } from './rate-limit.ts';
import { RETRACTED } from './retract.ts';
import { confirm } from './settle.ts';

/** One attempt at a delivery that is known not to have landed so far. */
export async function send(lane: Lane, waiting: Waiting): Promise<Delivery | 'paused'> {
  const { store, destination, lock, clock } = lane;
  const { post, row } = waiting;
  const title = DESTINATION_TITLES[destination.name];
  const limit = await standingLimit(lane, destination.name);
  if (limit) return deliveryOf(lane, waiting, 'retry', limit);

  const earlier = repeatableAttempt(row, clock());
  let attempt: Attempt | undefined;
  let isPaused = false;
  async function beforeWrite(payload: string): Promise<void> {
    isPaused = await lane.isPaused(post);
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
      now: clock(),
      failedAttempts: row.attempts,
      earlierPayload: earlier?.payload,
      mayStillLand: mayStillLand(row, clock()),
      beforeWrite,
    })
    .catch(asFault);

  if (isPaused) return 'paused';
  if (result instanceof DeliveryFault) return afterFault(lane, waiting, result, attempt);
  if (result.kind === 'deleted')
    return recordEnd(lane, waiting, 'retracted', `It was posted, then deleted on ${title}.`);
  return confirm(lane, waiting, result, clock());
}

/** `attempt` is undefined when the fault came before the post itself was written. */
async function afterFault(lane: Lane, waiting: Waiting, fault: DeliveryFault, attempt?: Attempt): Promise<Delivery> {
  const { post, row } = waiting;
  if (attempt && fault.kind === 'refused') return recordEnd(lane, waiting, 'failed', fault.message);
  if (attempt && fault.kind === 'unknown') {
    // Reading now leaves the least time in which a deletion could pass for a write that never landed.
    const found = await lane.destination.find(post, attempt.payload).catch(asFault);
    if (found && !(found instanceof DeliveryFault)) {
      return confirm(lane, waiting, { kind: 'sent', receipt: found }, attempt.lastSentAt);
    }
  } else if (attempt) {
    // This write was turned away, so the delivery stands as it did before.
    await changeDelivery(lane.store, row, { state: row.state, payload: row.payload }, ['sending']);
  }
  if (attempt && (await countFailedWrite(lane, row, fault))) {
    return recordEnd(lane, waiting, 'failed', `${fault.message} It was turned away again, so it counts as refused.`);
  }
  const delivery = await recordFault(lane, waiting, fault);
  return delivery.post.status === 'retracted' ? { ...delivery, result: 'dropped', reason: RETRACTED } : delivery;
}
