import { changeDelivery, findDelivery, openDeliveries } from '../store/deliveries.ts';
import { readNotes } from '../store/notes.ts';
import { findPost } from '../store/posts.ts';
import { amendedRemoteId } from './amendments.ts';
import { cluesTo, unansweredPayload } from './attempts.ts';
import type { Delivery, Outbox } from './delivery.ts';
import { asFault } from './delivery-fault.ts';
import { DESTINATION_TITLES, type Receipt } from './destination.ts';
import { activeRateLimit, noteFault } from './rate-limit.ts';

// A write that got no answer cannot be called back, and may land after its delivery has ended. Mastodon then makes a
// second status if it has forgotten the idempotency key, or, on older servers, if it works on both requests at once.
// On either network such a write can bring back a retracted post. So the outbox watches for these copies and deletes them.

/** A fault is only logged, since the next flush looks again. */
export async function deleteLateCopies(outbox: Outbox): Promise<void> {
  const { store, clock, log } = outbox;
  const destination = outbox.destination.name;
  const watched = await readNotes(store, `unanswered-write:${destination}:`, clock());
  if (watched.length === 0 || (await activeRateLimit(outbox, destination))) return;
  // What looks like a copy may be another post with the same words, whose id is not yet known.
  if ((await openDeliveries(store, destination)).some((row) => unansweredPayload(row) !== undefined)) return;
  for (const { postId, payload } of watched) {
    const post = await findPost(store, postId);
    const row = await findDelivery(store, { postId, destination });
    const fault = post && row && (await deleteCopiesOf(outbox, { post, row }, payload).catch(asFault));
    if (!fault) continue;
    const { reason } = await noteFault(outbox, destination, fault);
    log.warn({ post: postId, destination }, `The check for late copies of a post failed: ${reason}`);
    if (fault.kind === 'limited') return;
  }
}

async function deleteCopiesOf(outbox: Outbox, delivery: Delivery, payload: string): Promise<undefined> {
  const { store, destination, lock, log } = outbox;
  const { post, row } = delivery;
  const isRetracted = post.status === 'retracted';
  if (!isRetracted && row.state !== 'sent') return;
  const copies = await copiesOf(outbox, delivery, payload);
  // Someone who saw two may have deleted the one that is on record. The other then takes its place.
  const kept = isRetracted ? undefined : (copies.find(({ remoteId }) => remoteId === row.remoteId) ?? copies.at(-1));
  if (kept && kept.remoteId !== row.remoteId) {
    await changeDelivery(store, row, { remoteId: kept.remoteId, remoteUrl: kept.remoteUrl });
  }
  for (const { remoteId } of copies.filter((copy) => copy !== kept)) {
    await lock.assertHeld();
    await destination.remove(post, remoteId);
    const message = `A request reached ${DESTINATION_TITLES[destination.name]} late, and the copy that it made was deleted.`;
    log.warn({ post: post.id, destination: destination.name, remoteId }, message);
  }
}

async function copiesOf({ store, destination }: Outbox, { post, row }: Delivery, payload: string): Promise<Receipt[]> {
  const clues = { ...cluesTo(store, post, row), payload };
  if (destination.copies) {
    const parentId = post.correctsId && (await amendedRemoteId(store, post, destination.name));
    return destination.copies({ ...clues, parentId, recordedId: row.remoteId });
  }
  // This destination stores a post under our id, so it has one at most, and that is a copy only if it was retracted.
  const found = post.status === 'retracted' ? await destination.find(post, clues) : undefined;
  return found ? [found] : [];
}
