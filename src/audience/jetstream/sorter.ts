import { cleanUrl } from '../../net/canonical.ts';
import { DAY_MS } from '../../runtime/clock.ts';
import type { PostContent } from './event.ts';
import { type FeedRules, feedMatcher } from './feed-rules.ts';
import { linkMatcher, readLink } from './links.ts';

/** Archives imported from other networks arrive as new posts with old dates. */
const MAX_BACKDATING_MS = DAY_MS;

export interface SortingRules {
  feeds: FeedRules[];
  /** Links on these domains may become candidates, so their addresses are kept. */
  sharedLinkDomains: string[];
}

/** All that is kept of a post. */
export interface Sorted {
  links: { key: string; url: string | null }[];
  feeds: string[];
}

export type Sorter = (did: string, post: PostContent, seenAt: number) => Sorted | undefined;

/** Says what a post shares and which feeds want it. Undefined for the many that are of no interest. */
export function createSorter(rules: SortingRules): Sorter {
  const mayBeCandidate = linkMatcher(rules.sharedLinkDomains);
  const matchers = rules.feeds.map((feed) => ({ name: feed.name, matches: feedMatcher(feed) }));
  return (did, post, seenAt) => {
    if (post.isLabelled) return undefined;
    const links = post.links.map(readLink);
    const feeds: string[] = [];
    for (const { name, matches } of matchers) if (matches(did, post, links)) feeds.push(name);
    if (links.length + feeds.length === 0 || Date.parse(post.createdAt) < seenAt - MAX_BACKDATING_MS) return undefined;
    return {
      feeds,
      links: links.map((link) => ({ key: link.key, url: mayBeCandidate(link) ? cleanUrl(link.url) : null })),
    };
  };
}
