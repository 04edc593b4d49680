import { postUri } from '../publish/bluesky/repo.ts';
import { type Clock, HOUR_MS } from '../runtime/clock.ts';
import { findPost } from '../store/posts.ts';
import type { Store } from '../store/store.ts';
import type { Feed } from './catalogue.ts';
import { type Entry, newestOwnPosts, newestStreamPosts, type Span } from './newest.ts';
import type { PublisherDid } from './publisher.ts';
import { topPosts } from './top.ts';

export const DEFAULT_PAGE_POSTS = 50;

interface Skeleton {
  feed: { post: string; reason?: { $type: string } }[];
  cursor?: string;
}

export interface SkeletonSources {
  store: Store;
  clock: Clock;
  publisherDid: PublisherDid;
  feedKeepHours: number;
  /** Without a DID, it is the publisher's. */
  pinned?: { did?: string; rkey: string };
}

/** One page of a feed. The pinned post opens the first page, and is on no other. */
export async function skeletonPage(sources: SkeletonSources, feed: Feed, { cursor, limit }: Span): Promise<Skeleton> {
  const pinned = await pinnedUri(sources);
  // The app looks for new posts by asking for one. If that were always the pinned post, it would never find any.
  const opening: Skeleton['feed'] =
    pinned && cursor === undefined && limit > 1
      ? [{ post: pinned, reason: { $type: 'app.bsky.feed.defs#skeletonReasonPin' } }]
      : [];
  const places = limit - opening.length;
  // One more tells whether a next page exists, and another makes up for the pinned post.
  const span = { cursor, limit: places + (pinned ? 2 : 1) };
  const entries = (await entriesOf(sources, feed, span)).filter(({ uri }) => uri !== pinned);
  const page = entries.slice(0, places);
  return {
    feed: [...opening, ...page.map(({ uri }) => ({ post: uri }))],
    cursor: entries.length > places ? page.at(-1)?.cursor : undefined,
  };
}

function entriesOf({ store, clock, feedKeepHours }: SkeletonSources, feed: Feed, span: Span): Promise<Entry[]> {
  switch (feed.source.kind) {
    case 'newest':
      return newestOwnPosts(store, feed.source.topic, span);
    case 'top':
      return topPosts(store, clock(), span);
    case 'stream':
      return newestStreamPosts(store, feed.name, clock() - Math.round(feedKeepHours * HOUR_MS), span);
  }
}

async function pinnedUri({ store, pinned, publisherDid }: SkeletonSources): Promise<string | undefined> {
  if (!pinned) return undefined;
  const did = pinned.did ?? (await publisherDid());
  if (!did) return undefined;
  const uri = postUri(did, pinned.rkey);
  const own = await findPost(store, pinned.rkey);
  return own?.uri === uri && own.status === 'retracted' ? undefined : uri;
}
