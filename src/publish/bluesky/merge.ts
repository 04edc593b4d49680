import { changeDelivery, deliveriesOf } from '../../store/deliveries.ts';
import { addPosts, changePost, findPost, type LinkedPost, type Post, postsWithStatus } from '../../store/posts.ts';
import type { Store } from '../../store/store.ts';

/** Merges the account's posts into the history, and returns how many it did not know to be posted. */
export async function takeIn(store: Store, posts: LinkedPost[]): Promise<number> {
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
  // The outbox is waiting to learn this very thing, and has more to do when it does.
  if (rows.some(({ destination, state }) => destination === 'bluesky' && state === 'sending')) return false;
  const { text, facets, summary, tag, postedAt, uri, cid } = live;
  const posted = { status: 'posted', reason: null, text, facets, summary, tag, postedAt, uri, cid } as const;
  // Left open, so that the outbox sees to the reply rules.
  const landed = { state: 'sending', remoteId: uri, error: null } as const;
  await changeDelivery(store, { postId: stored.id, destination: 'bluesky' }, landed);
  return changePost(store, stored.id, [stored.status], posted);
}

/** Updates are read before the posts that they quote, so a chain of them finds its first post only at the end. */
export async function joinStories(store: Store): Promise<void> {
  const posts = (await postsWithStatus(store, 'posted')).sort((a, b) => (a.id < b.id ? -1 : 1));
  const stories = new Map(posts.map(({ id, storyId }) => [id, storyId]));
  for (const { id, origin, quotesId, storyId } of posts) {
    const first = origin === 'account' && quotesId !== null ? stories.get(quotesId) : undefined;
    if (first === undefined || first === storyId) continue;
    stories.set(id, first);
    await changePost(store, id, ['posted'], { storyId: first });
  }
}
