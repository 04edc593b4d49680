import { isRedirector, linkKey } from '../net/canonical.ts';
import type { Item, KnownItem } from '../store/items.ts';
import { clip } from '../text/length.ts';
import { type FeedItem, itemOutlet } from './feed-item.ts';
import type { FeedSource } from './source-list.ts';

const MAX_TITLE_GRAPHEMES = 300;
/** An item with no title, as microblogs write them, goes by the opening of its text. */
const STAND_IN_TITLE_GRAPHEMES = 120;

interface Listing {
  source: FeedSource;
  items: FeedItem[];
}

interface MergeContext {
  known: KnownItem[];
  /** Whether a feed that sent no new body this time is still offering the item. */
  isHeldElsewhere(item: KnownItem): boolean;
  now: number;
  maxAgeMs: number;
}

/** What to store of freshly read feeds. An article that several list is stored once, under the first of them. */
export function mergeListings(
  listings: Listing[],
  context: MergeContext,
): { items: Item[]; counts: Map<string, { items: number; newItems: number }> } {
  const byKey = new Map(context.known.map((item) => [item.key, item]));
  const byHeadline = new Map(context.known.map((item) => [headlineKey(item), item]));
  const merged = new Map<string, Item>();
  const counts = new Map<string, { items: number; newItems: number }>();
  for (const { source, items } of listings) {
    const listed = items.flatMap((item) => toItem(item, source, context.now));
    const listedKeys = new Set(listed.map(({ key }) => key));
    let newItems = 0;
    for (const item of listed) {
      const twin = byHeadline.get(headlineKey(item));
      const isRewrapped = twin && !listedKeys.has(twin.key) && isSameItem(item, twin);
      const known = byKey.get(item.key) ?? (isRewrapped ? twin : undefined);
      const key = known?.key ?? item.key;
      if (merged.has(key) || (known && context.isHeldElsewhere(known))) continue;
      if (!known) newItems += 1;
      const datedAt = Math.min(item.datedAt, known?.datedAt ?? item.datedAt);
      const firstSeenAt = known?.firstSeenAt ?? item.firstSeenAt;
      // An item that was stale from the first is kept only so that it is recognised if its feed re-dates it.
      const bare = datedAt < firstSeenAt - context.maxAgeMs && { summary: '', image: null, related: [] };
      merged.set(key, { ...item, ...bare, key, datedAt, firstSeenAt });
    }
    counts.set(source.url, { items: listedKeys.size, newItems });
  }
  return { items: [...merged.values()], counts };
}

function toItem(item: FeedItem, source: FeedSource, now: number): Item[] {
  const { url, summary, publisher, image, related } = item;
  const title = clip(item.title, MAX_TITLE_GRAPHEMES) || clip(summary, STAND_IN_TITLE_GRAPHEMES);
  if (!url || !title) return [];
  const origin = { outlet: itemOutlet(item), topic: source.topic, feedUrl: source.url };
  const datedAt = Math.min(item.publishedAt ?? now, now);
  return [{ key: linkKey(url), url, title, summary, publisher, image, related, ...origin, datedAt, firstSeenAt: now }];
}

function headlineKey({ feedUrl, outlet, title }: Pick<Item, 'feedUrl' | 'outlet' | 'title'>): string {
  return `${feedUrl} ${outlet} ${title}`;
}

/**
 * Some feeds wrap each link anew on every fetch. A daily column also repeats its headline under a new link, but with
 * a date of its own.
 */
function isSameItem(item: Item, twin: KnownItem): boolean {
  const isUndated = item.datedAt === item.firstSeenAt;
  return item.datedAt <= twin.datedAt || (isUndated && (isRedirector(item.url) || twin.datedAt === twin.firstSeenAt));
}
