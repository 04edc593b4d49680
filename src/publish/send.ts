import { changeDelivery } from '../store/deliveries.ts';
import { storedPicture } from '../store/pictures.ts';
import { findPost } from '../store/posts.ts';
import { type Attempt, repeatableAttempt } from './attempt.ts';
import { asFault, DeliveryFault } from './delivery-fault.ts';
import { DESTINATION_TITLES } from './destination.ts';
import { type Delivery, deliveryOf, type Lane, recordEnd, recordFault, type Waiting } from './ledger.ts';
import { standingLimit } from './rate-limit.ts';
import { RETRACTED } from './retract.ts';
import { confirm } from './settle.ts';

/** One attempt at a delivery that is known not to have landed so far. */
export async function send(lane: Lane, waiting: Waiting): Promise<Delivery> {
  const { store, destination, lock, clock } = lane;
  const { post, row } = waiting;
  const title = DESTINATION_TITLES[destination.name];
  const limit = await standingLimit(lane, destination.name);
  if (limit) return deliveryOf(lane, waiting, 'retry', limit);

  const earlier = repeatableAttempt(row, clock());
  let attempt: Attempt | undefined;
  async function beforeWrite(payload: string): Promise<void> {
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
      beforeWrite,
    })
    .catch(asFault);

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
  const delivery = await recordFault(lane, waiting, fault);
  return delivery.post.status === 'retracted' ? { ...delivery, result: 'dropped', reason: RETRACTED } : delivery;
}
