import { type Clock, DAY_MS } from '../../runtime/clock.ts';
import { changeDelivery, deliveriesOf } from '../../store/deliveries.ts';
import { type Notes, readNote, writeNote } from '../../store/notes.ts';
import { addPosts, changePost, findPost, type LinkedPost, type Post, postsWithStatus } from '../../store/posts.ts';
import { inTransaction, type Store } from '../../store/store.ts';
import { asFault, DeliveryFault } from '../delivery-fault.ts';
import type { BlueskyAccount } from './account.ts';
import { accountPost } from './account-post.ts';
import { openRepo, PAGE_RECORDS, POSTS, type Repo, recordKeyOf } from './repo.ts';

const FIRST_PAGE_RECORDS = 25;

/**
 * A record's key tells when it was drafted, not when it was posted. A store that turns out to have missed posts may
 * also have missed drafts that waited, so it reads this much further back.
 */
const LOOK_BACK_MS = 14 * DAY_MS;

/** Records are listed from the highest key down. */
type Progress = Notes[`history-sync:${string}`];

interface Sync {
  repo: Repo;
  store: Store;
  clock: Clock;
  note: `history-sync:${string}`;
}

/** Brings the history up to date with the account's own records. Nothing may be posted if this throws. */
export async function syncHistory(deps: {
  account: BlueskyAccount;
  store: Store;
  clock: Clock;
}): Promise<{ added: number }> {
  const { store, clock } = deps;
  const repo = await openRepo(deps.account);
  const sync = { repo, store, clock, note: `history-sync:${repo.did}` as const };
  const progress = (await readNote(store, sync.note, clock())) ?? { knownUpTo: '' };
  const resumed = progress.pass ? await readPass(sync, progress) : 0;
  return { added: resumed + (await readPass(sync, { knownUpTo: progress.pass?.top ?? progress.knownUpTo })) };
}

async function readPass(sync: Sync, { knownUpTo, pass }: Progress): Promise<number> {
  const { repo, store, clock, note } = sync;
  let { cursor, top, floor = knownUpTo } = pass ?? {};
  let added = 0;
  for (;;) {
    const page = await readPage(repo, cursor);
    const keys = page.records.map(({ uri }) => recordKeyOf(uri));
    top ??= await settledUpTo(sync, keys[0] ?? '');
    const posts = page.records.flatMap((record) => accountPost(record, repo.did, clock()) ?? []);
    const lowest = keys.at(-1);
    const lookBack = await keyBefore(knownUpTo, LOOK_BACK_MS);
    const newTop = top;
    // A page and the note of it land together, so that an interruption leaves no gap.
    cursor = await inTransaction(store, async (transaction) => {
      const learnt = await mergeAccountPosts(transaction, posts);
      added += learnt;
      if (learnt > 0) floor = lookBack;
      const next = lowest !== undefined && lowest > floor && page.cursor !== cursor ? page.cursor : undefined;
      if (next === undefined && (added > 0 || pass)) await joinStories(transaction);
      const progress: Progress = next
        ? { knownUpTo, pass: { cursor: next, floor, top: newTop } }
        : { knownUpTo: newTop };
      await writeNote(transaction, note, progress);
      return next;
    });
    if (!cursor) return added;
  }
}

function readPage(repo: Repo, cursor: string | undefined): ReturnType<Repo['list']> {
  return repo.list(POSTS, cursor ? PAGE_RECORDS : FIRST_PAGE_RECORDS, cursor).catch((error: unknown) => {
    const { kind, message, waitMs } = asFault(error);
    const unread = "The account's posts could not be read, so nothing is posted for now.";
    throw new DeliveryFault(kind, `${unread} ${message}`, { waitMs });
  });
}

/**
 * The key below which no new record can appear. It is no higher than the key of a waiting draft, which may yet be posted,
 * or than the present time, since a record that is dated in the future would hide the posts that follow it.
 */
async function settledUpTo({ store, clock }: Sync, highestKey: string): Promise<string> {
  const drafts = [...(await postsWithStatus(store, 'awaiting')), ...(await postsWithStatus(store, 'queued'))];
  const keys = [await keyAt(clock()), ...drafts.map(({ id }) => id)];
  return keys.reduce((lowest, key) => (key < lowest ? key : lowest), highestKey);
}

async function keyAt(time: number): Promise<string> {
  const { TID } = await import('../tid.ts');
  return time > 0 ? TID.fromTime(Math.floor(time) * 1000, 0).toString() : '';
}

async function keyBefore(key: string, gapMs: number): Promise<string> {
  const { TID } = await import('../tid.ts');
  return TID.is(key) ? keyAt(TID.fromStr(key).timestamp() / 1000 - gapMs) : '';
}

/** Merges the account's posts into the history, and returns how many it did not know to be posted. */
async function mergeAccountPosts(store: Store, posts: LinkedPost[]): Promise<number> {
  const unknown: LinkedPost[] = [];
  let adopted = 0;
  for (const linked of posts) {
    const stored = await findPost(store, linked.post.id);
    if (!stored) unknown.push(linked);
    else if (await adopt(store, stored, linked.post)) adopted++;
  }
  return adopted + (await addPosts(store, unknown));
}

/** The account has a post that the store takes for unsent: the store is a backup, or a write landed very late. */
async function adopt(store: Store, stored: Post, live: Post): Promise<boolean> {
  if (stored.status === 'posted' || stored.status === 'retracted') return false;
  const rows = await deliveriesOf(store, stored.id);
  // The outbox is still looking for this post, and will record its landing and finish the delivery itself.
  if (rows.some(({ destination, state }) => destination === 'bluesky' && state === 'sending')) return false;
  const { text, facets, summary, tag, postedAt, uri, cid } = live;
  const posted = { status: 'posted', reason: null, text, facets, summary, tag, postedAt, uri, cid } as const;
  // Left open, so that the outbox sees to the reply rules.
  const landed = { state: 'sending', remoteId: uri, error: null } as const;
  await changeDelivery(store, { postId: stored.id, destination: 'bluesky' }, landed);
  return changePost(store, stored.id, [stored.status], posted);
}

/** Updates are read before the posts that they quote, so a chain of them finds its first post only at the end. */
async function joinStories(store: Store): Promise<void> {
  const posts = (await postsWithStatus(store, 'posted')).sort((a, b) => (a.id < b.id ? -1 : 1));
  const stories = new Map(posts.map(({ id, storyId }) => [id, storyId]));
  for (const { id, origin, quotesId, storyId } of posts) {
    const first = origin === 'account' && quotesId !== null ? stories.get(quotesId) : undefined;
    if (first === undefined || first === storyId) continue;
    stories.set(id, first);
    await changePost(store, id, ['posted'], { storyId: first });
  }
}
