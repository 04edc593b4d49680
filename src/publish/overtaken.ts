import { DAY_MS } from '../runtime/clock.ts';
import { type DestinationName, droppedButDelivered, postsSharingLinks } from '../store/deliveries.ts';
import { postsSince } from '../store/history.ts';
import { itemsSince } from '../store/items.ts';
import type { Post } from '../store/posts.ts';
import type { Store } from '../store/store.ts';
import { TELLING_STATUSES } from '../stories/told.ts';
import { verdictsOn } from '../stories/told-locally.ts';

// A draft was untold when it was written. Before it is sent, it is compared with the posts that were unknown then.

/** Longer than any story stays fresh enough to be drafted again. */
const REDRAFT_WINDOW_MS = 14 * DAY_MS;
/** Enough of the day's other news to show which words are rare. */
const BACKGROUND_ITEMS = 1000;

/** The post that tells the draft's story at that destination already, if there is one. */
export function postCoveringDraft(store: Store, destination: DestinationName, draft: Post): Promise<Post | undefined> {
  return destination === 'bluesky' ? postedMeanwhile(store, draft) : earlierDraftAt(store, destination, draft);
}

/**
 * A post of the same story that was made by hand, or that this store missed because it is a restored backup. Posts by
 * this store's cycles are left out, since each was compared with the draft when it was written.
 */
async function postedMeanwhile(store: Store, draft: Post): Promise<Post | undefined> {
  // The operator was told of any earlier post of the link, and chose to post it again.
  const isNew = ({ createdAt }: Post) => draft.origin !== 'operator' || createdAt >= draft.createdAt;
  const sameLink = (await postsSharingLinks(store, draft.id))
    .filter(isNew)
    .find(({ uri, origin }) => uri || origin === 'import');
  if (sameLink) return sameLink;
  const since = await postsSince(store, draft.createdAt, TELLING_STATUSES);
  const unchecked = since.filter(({ id, origin }) => id !== draft.id && origin !== 'cycle');
  return sameStory(store, draft, unchecked);
}

/** A draft that went stale while Bluesky was down frees its story to be drafted anew, perhaps from another outlet. */
async function earlierDraftAt(store: Store, destination: DestinationName, draft: Post): Promise<Post | undefined> {
  const earlier = await droppedButDelivered(store, destination, draft.createdAt - REDRAFT_WINDOW_MS);
  const others = earlier.filter(({ id }) => id !== draft.id);
  if (others.length === 0) return undefined;
  const sharing = new Set((await postsSharingLinks(store, draft.id)).map(({ id }) => id));
  return others.find(({ id }) => sharing.has(id)) ?? sameStory(store, draft, others);
}

async function sameStory(store: Store, draft: Post, posts: Post[]): Promise<Post | undefined> {
  if (posts.length === 0) return undefined;
  const items = await itemsSince(store, draft.createdAt - DAY_MS);
  const others = items.slice(0, BACKGROUND_ITEMS).map(({ title, summary }) => ({ title, lead: summary }));
  const { guess, nearest } = verdictsOn([draft, ...others], posts, draft.createdAt)(0);
  return guess.kind === 'same' ? nearest[0] : undefined;
}
