import { LRUCache } from 'lru-cache';
import type { Feed } from './catalogue.ts';
import type { Span } from './newest.ts';
import { type SkeletonSources, skeletonPage } from './skeleton.ts';

/** Too short for anyone to see a stale page, and long enough that a crowd costs the store ten queries a second. */
const REUSE_PAGE_MS = 100;
const MAX_PAGES = 500;

/** Gives pages as JSON. Requests for one page that come close together share one reading of the store. */
export function cachedPages(sources: SkeletonSources): (feed: Feed, span: Span) => Promise<string> {
  const pages = new LRUCache<string, { json: Promise<string>; readAt: number }>({ max: MAX_PAGES });
  return (feed, span) => {
    const key = `${feed.name} ${span.limit} ${span.cursor ?? ''}`;
    const now = sources.clock();
    const known = pages.get(key);
    if (known && Math.abs(now - known.readAt) < REUSE_PAGE_MS) return known.json;
    const json = skeletonPage(sources, feed, span).then((page) => JSON.stringify(page));
    pages.set(key, { json, readAt: now });
    return json;
  };
}
