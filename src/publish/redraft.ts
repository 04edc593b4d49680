import { DAY_MS } from '../runtime/clock.ts';
import { type DestinationName, droppedButDelivered, postsSharingLinks } from '../store/deliveries.ts';
import { itemsSince } from '../store/items.ts';
import type { Post } from '../store/posts.ts';
import type { Store } from '../store/store.ts';

/** Longer than any story stays fresh enough to be drafted again. */
const REDRAFT_WINDOW_MS = 14 * DAY_MS;

/**
 * A draft that went stale while Bluesky was down frees its story to be drafted anew, perhaps from another outlet.
 * This finds such a draft of `post`'s story that the destination did get.
 */
export async function earlierDraftAt(
  store: Store,
  destination: DestinationName,
  post: Post,
): Promise<Post | undefined> {
  const drafts = await droppedButDelivered(store, destination, post.createdAt - REDRAFT_WINDOW_MS);
  if (drafts.length === 0) return undefined;
  const sharing = await postsSharingLinks(store, post.id);
  const sameArticle = drafts.find(({ id }) => sharing.includes(id));
  if (sameArticle) return sameArticle;

  const { createCorpus } = await import('../stories/corpus.ts');
  const { createRepeatCheck } = await import('../stories/repeats.ts');
  const news = await itemsSince(store, post.createdAt - DAY_MS);
  const corpus = createCorpus([...drafts, ...news.map(({ title, summary }) => ({ title, lead: summary }))]);
  const { likelyRepeat, shortlist } = createRepeatCheck(drafts, corpus)(post);
  return likelyRepeat ? shortlist[0] : undefined;
}
