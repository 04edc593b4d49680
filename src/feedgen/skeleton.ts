import { LRUCache } from 'lru-cache';
import { postUri } from '../publish/bluesky/repo.ts';
import { type Clock, HOUR_MS } from '../runtime/clock.ts';
import { findPost } from '../store/posts.ts';
import type { Store } from '../store/store.ts';
import { type Feed, GENERATORS } from './catalogue.ts';
import { newestOwnPosts, newestStreamPosts, type PagedPost, type PageRequest } from './newest.ts';
import type { PublisherDid } from './publisher.ts';
import { topPosts } from './top.ts';
import { invalidRequest, XrpcError } from './xrpc-error.ts';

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
export async function skeletonPage(
  sources: SkeletonSources,
  feed: Feed,
  { cursor, limit }: PageRequest,
): Promise<Skeleton> {
  const pinned = await pinnedUri(sources);
  // The app looks for new posts by asking for one. If that were always the pinned post, it would never find any.
  const opening: Skeleton['feed'] =
    pinned && cursor === undefined && limit > 1
      ? [{ post: pinned, reason: { $type: 'app.bsky.feed.defs#skeletonReasonPin' } }]
      : [];
  const places = limit - opening.length;
  // One extra post shows whether there is a next page. A second replaces the pinned post, should it be among them.
  const request = { cursor, limit: places + (pinned ? 2 : 1) };
  const entries = (await entriesOf(sources, feed, request)).filter(({ uri }) => uri !== pinned);
  const page = entries.slice(0, places);
  return {
    feed: [...opening, ...page.map(({ uri }) => ({ post: uri }))],
    cursor: entries.length > places ? page.at(-1)?.cursor : undefined,
  };
}

function entriesOf(
  { store, clock, feedKeepHours }: SkeletonSources,
  feed: Feed,
  request: PageRequest,
): Promise<PagedPost[]> {
  switch (feed.source.kind) {
    case 'newest':
      return newestOwnPosts(store, feed.source.topic, request);
    case 'top':
      return topPosts(store, clock(), request);
    case 'stream':
      return newestStreamPosts(store, feed.name, clock() - Math.round(feedKeepHours * HOUR_MS), request);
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

const MAX_PAGE_POSTS = 100;
const MAX_PARAMETER_CHARACTERS = 1000;

const AT_URI = /^at:\/\/([\w.:%-]+)(?:\/([\w.-]+)(?:\/([\w.:~-]+))?)?$/;

/** While the publisher is unknown, a feed is known by its name alone. */
export function requestedFeed(uri: string | undefined, feeds: Feed[], publisherDid: string | undefined): Feed {
  if (!uri) throw invalidRequest('feed is required');
  const [, author, collection, name] = (uri.length <= MAX_PARAMETER_CHARACTERS && AT_URI.exec(uri)) || [];
  if (!author) throw invalidRequest('feed must be an at:// URI');
  const isOurs = collection === GENERATORS && (publisherDid === undefined || author === publisherDid);
  const feed = isOurs ? feeds.find((known) => known.name === name) : undefined;
  if (!feed) throw new XrpcError(400, 'UnknownFeed', `${uri} is not served here`);
  return feed;
}

export function requestedPage({ limit, cursor }: Record<string, string | undefined>): PageRequest {
  const posts = limit === undefined ? DEFAULT_PAGE_POSTS : /^\d{1,3}$/.test(limit) ? Number(limit) : 0;
  if (posts < 1 || posts > MAX_PAGE_POSTS) throw invalidRequest(`limit must be an integer from 1 to ${MAX_PAGE_POSTS}`);
  if (cursor && cursor.length > MAX_PARAMETER_CHARACTERS) throw invalidRequest('cursor is too long');
  return { limit: posts, cursor: cursor || undefined };
}

/** Too short for anyone to see a stale page, and long enough that a crowd costs the store ten queries a second. */
const REUSE_PAGE_MS = 100;
const MAX_PAGES = 500;

/** Gives pages as JSON. Requests for one page that come close together share one reading of the store. */
export function cachedPages(sources: SkeletonSources): (feed: Feed, request: PageRequest) => Promise<string> {
  const pages = new LRUCache<string, { json: Promise<string>; readAt: number }>({ max: MAX_PAGES });
  return (feed, request) => {
    const key = `${feed.name} ${request.limit} ${request.cursor ?? ''}`;
    const now = sources.clock();
    const known = pages.get(key);
    if (known && Math.abs(now - known.readAt) < REUSE_PAGE_MS) return known.json;
    const json = skeletonPage(sources, feed, request).then((page) => JSON.stringify(page));
    pages.set(key, { json, readAt: now });
    return json;
  };
}
