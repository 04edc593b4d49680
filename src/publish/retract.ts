import type { Redact } from '../runtime/secrets.ts';
import { authorOf, storedAccounts } from '../store/accounts.ts';
import { addDelivery, changeDelivery, type DeliveryRow, deliveriesOf } from '../store/deliveries.ts';
import { changePost, findPost, type Post } from '../store/posts.ts';
import { inTransaction, type Store } from '../store/store.ts';
import { POST_STATUSES } from '../store/tables.ts';
import { savedAttempt } from './attempts.ts';
import { type Decision, done, noSuchPost, refused } from './decision.ts';
import { asFault, DeliveryFault } from './delivery-fault.ts';
import { DESTINATION_TITLES, type Destination } from './destination.ts';

export const RETRACTED = 'The operator retracted it.';

/** Deletes a post wherever it went and cancels what is unsent. It stays in the history, so its story stays blocked. */
export async function retract(
  { store, destinations, redact }: { store: Store; destinations: Destination[]; redact: Redact },
  id: string,
): Promise<Decision> {
  const post = await findPost(store, id);
  if (!post) return noSuchPost(id);
  if (post.status === 'awaiting') return refused(`The draft ${id} has not been posted. Reject it instead.`);
  if (post.uri === null && (await deliveriesOf(store, id)).length === 0) {
    return refused(`Skydesk knows of no published post for ${id}, so there is nothing to delete.`);
  }
  const author = authorOf(post.uri);
  if (author && (await isAnotherAccount(store, destinations, author))) return refused(onAnotherAccount(id, author));
  await markRetracted(store, post);

  const problems: string[] = [];
  for (const row of (await deliveriesOf(store, id)).filter(({ state }) => state === 'sending')) {
    const destination = destinations.find(({ name }) => name === row.destination);
    const fault = destination
      ? await withdraw(store, destination, { post, row }).catch(asFault)
      : new DeliveryFault('unavailable', 'Its account is not in the settings.');
    if (fault) problems.push(`It may still be on ${DESTINATION_TITLES[row.destination]}: ${fault.message}`);
  }
  if (problems.length === 0) return done(store, id);
  return refused(
    `${redact(problems.join(' '))} It is marked as retracted, and the next cycle tries again to delete it.`,
  );
}

function onAnotherAccount(id: string, did: string): string {
  const fix = "To delete it, run this with that account's BLUESKY_HANDLE and BLUESKY_APP_PASSWORD.";
  return `The post ${id} is on the account ${did}, which is not the one logged in, so nothing was changed. ${fix}`;
}

/** While the login fails, the account that was last read is taken for the one logged in. */
async function isAnotherAccount(store: Store, destinations: Destination[], author: string): Promise<boolean> {
  const bluesky = destinations.find(({ name }) => name === 'bluesky');
  const loggedIn = await bluesky?.accountDid?.().catch(asFault);
  const did = typeof loggedIn === 'string' ? loggedIn : (await storedAccounts(store))?.did;
  return did !== undefined && did !== author;
}

/** Deletes a retracted post at one destination. If it is not there yet, the outbox goes on watching for it. */
export async function withdraw(
  store: Store,
  destination: Destination,
  { post, row }: { post: Post; row: DeliveryRow },
): Promise<undefined> {
  const remoteId = row.remoteId ?? (await destination.find(post, savedAttempt(row)?.payload))?.remoteId;
  if (remoteId === undefined) return;
  await destination.remove(post, remoteId);
  await changeDelivery(store, row, { state: 'dropped', remoteId, error: RETRACTED, payload: null, retryAt: null });
}

/** Reopens each delivery that went out, so that the outbox finishes a deletion that fails or is cut short. */
function markRetracted(store: Store, post: Post): Promise<void> {
  return inTransaction(store, async (transaction) => {
    await changePost(transaction, post.id, [...POST_STATUSES], { status: 'retracted', reason: RETRACTED });
    if (post.uri !== null) {
      // A post that was found on the account, or imported, has no delivery yet.
      const key = { postId: post.id, destination: 'bluesky' } as const;
      await addDelivery(transaction, key, post.createdAt);
      await changeDelivery(transaction, key, { state: 'sent', remoteId: post.uri }, ['pending']);
    }
    for (const row of await deliveriesOf(transaction, post.id)) {
      await changeDelivery(transaction, row, { state: 'dropped', error: RETRACTED }, ['pending']);
      await changeDelivery(transaction, row, { state: 'sending' }, ['sent']);
    }
  });
}
