import { type Feed, GENERATORS } from './catalogue.ts';
import type { Span } from './newest.ts';
import { DEFAULT_PAGE_POSTS } from './skeleton.ts';
import { invalidRequest, XrpcError } from './xrpc-error.ts';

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

export function requestedSpan({ limit, cursor }: Record<string, string | undefined>): Span {
  const posts = limit === undefined ? DEFAULT_PAGE_POSTS : /^\d{1,3}$/.test(limit) ? Number(limit) : 0;
  if (posts < 1 || posts > MAX_PAGE_POSTS) throw invalidRequest(`limit must be an integer from 1 to ${MAX_PAGE_POSTS}`);
  if (cursor && cursor.length > MAX_PARAMETER_CHARACTERS) throw invalidRequest('cursor is too long');
  return { limit: posts, cursor: cursor || undefined };
}
