import type { Redact } from '../runtime/secrets.ts';
import { authorOf, storedAccounts } from '../store/accounts.ts';
import { addDelivery, changeDelivery, type DeliveryRow, deliveriesOf } from '../store/deliveries.ts';
import { amendmentsOf, changePost, findPost, handOver, type Post } from '../store/posts.ts';
import { inTransaction, type Store } from '../store/store.ts';
import { POST_STATUSES } from '../store/tables.ts';
import { cluesTo } from './attempts.ts';
import { type Decision, done, noSuchPost, refused } from './decision.ts';
import { asFault, DeliveryFault } from './delivery-fault.ts';
import { DESTINATION_TITLES, type Destination } from './destination.ts';

export const RETRACTED = 'The operator retracted it.';

/**
 * Deletes a post and its corrections wherever they went, and cancels what is unsent. It stays in the history, so its
 * story stays blocked.
 */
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
  const author = await otherAccountOf({ store, destinations }, post.uri);
  if (author) return refused(onAnotherAccount(id, author));

  const problems: string[] = [];
  for (const retracted of await markRetracted(store, post, RETRACTED)) {
    const subject = retracted.id === id ? 'It' : `Its ${retracted.correctsId ? 'correction' : 'replacement'}`;
    for (const row of (await deliveriesOf(store, retracted.id)).filter(({ state }) => state === 'sending')) {
      const destination = destinations.find(({ name }) => name === row.destination);
      const fault = destination
        ? await withdraw(store, destination, { post: retracted, row }).catch(asFault)
        : new DeliveryFault('unavailable', 'Its account is not in the settings.');
      if (fault) problems.push(`${subject} may still be on ${DESTINATION_TITLES[row.destination]}: ${fault.message}`);
    }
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

/**
 * The DID of a post's author, unless that is the account logged in. While the login fails, the account that was last
 * read is taken for that.
 */
export async function otherAccountOf(
  { store, destinations }: { store: Store; destinations: Destination[] },
  uri: string | null,
): Promise<string | undefined> {
  const author = authorOf(uri);
  if (!author) return undefined;
  const bluesky = destinations.find(({ name }) => name === 'bluesky');
  const loggedIn = await bluesky?.accountDid?.().catch(asFault);
  const did = typeof loggedIn === 'string' ? loggedIn : (await storedAccounts(store))?.did;
  return did === undefined || did === author ? undefined : author;
}

/** Deletes a retracted post at one destination. If it is not there yet, the outbox goes on watching for it. */
export async function withdraw(
  store: Store,
  destination: Destination,
  { post, row }: { post: Post; row: DeliveryRow },
): Promise<undefined> {
  const remoteId = row.remoteId ?? (await destination.find(post, cluesTo(store, post, row)))?.remoteId;
  if (remoteId === undefined) return;
  await destination.remove(post, remoteId);
  await changeDelivery(store, row, { state: 'dropped', remoteId, error: RETRACTED, payload: null, retryAt: null });
}

/** Puts a replacement that has landed in its original's place, and gives the posts that must now be deleted. Safe to repeat. */
export function retireOriginal(store: Store, { id, replacesId }: Post): Promise<Post[]> {
  return inTransaction(store, async (transaction) => {
    const original = replacesId === undefined ? undefined : await findPost(transaction, replacesId);
    if (!original) return [];
    await handOver(transaction, original.id, id);
    return original.status === 'posted'
      ? markRetracted(transaction, original, `It was replaced by the post ${id}.`)
      : [];
  });
}

/**
 * Reopens each delivery that went out, so that the outbox finishes a deletion that fails or is cut short. The post's
 * corrections go with it, and so does a replacement that is not yet out. Gives them all as they now stand.
 */
function markRetracted(store: Store, post: Post, reason: string): Promise<Post[]> {
  return inTransaction(store, async (transaction) => {
    const change = { status: 'retracted', reason: post.status === 'retracted' ? post.reason : reason } as const;
    await changePost(transaction, post.id, [...POST_STATUSES], change);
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
    const retracted: Post[] = [{ ...post, ...change }];
    for (const amendment of await amendmentsOf(transaction, post.id)) {
      if (amendment.status === 'queued' || (amendment.correctsId && amendment.uri !== null)) {
        retracted.push(...(await markRetracted(transaction, amendment, `It went with the post ${post.id}.`)));
      }
    }
    return retracted;
  });
}
