import { postUri } from '../publish/bluesky/repo.ts';
import { ownPostsPage, streamPostsPage } from '../store/feed-pages.ts';
import type { Store } from '../store/store.ts';
import { invalidCursor } from './xrpc-error.ts';

// In a feed that runs newest first, a post's own place in the order is the cursor, so later posts cannot move it.

/** A post, and the cursor that continues after it. */
export interface PagedPost {
  uri: string;
  cursor: string;
}

export interface PageRequest {
  cursor: string | undefined;
  limit: number;
}

const OWN_CURSOR = /^(\d{1,15})\/([!-~]{1,512})$/;
const STREAM_CURSOR = /^(\d{1,15})\/([\w.:~-]{1,512})\/(did:[\w.:%-]{1,300})$/;

export async function newestOwnPosts(
  store: Store,
  topic: string | undefined,
  request: PageRequest,
): Promise<PagedPost[]> {
  const [time, id] = cursorParts(OWN_CURSOR, request.cursor);
  const after = id ? { postedAt: Number(time), id } : undefined;
  const posts = await ownPostsPage(store, { topic, after, limit: request.limit });
  return posts.map((post) => ({ uri: post.uri, cursor: `${post.postedAt}/${post.id}` }));
}

export async function newestStreamPosts(
  store: Store,
  feed: string,
  since: number,
  request: PageRequest,
): Promise<PagedPost[]> {
  const [time, rkey, did] = cursorParts(STREAM_CURSOR, request.cursor);
  const after = rkey && did ? { seenAt: Number(time), rkey, did } : undefined;
  const posts = await streamPostsPage(store, { feed, since, after, limit: request.limit });
  return posts.map((post) => ({
    uri: postUri(post.did, post.rkey),
    cursor: `${post.seenAt}/${post.rkey}/${post.did}`,
  }));
}

export function cursorParts(shape: RegExp, cursor: string | undefined): string[] {
  if (cursor === undefined) return [];
  const parts = shape.exec(cursor);
  if (!parts) throw invalidCursor();
  return parts.slice(1);
}
