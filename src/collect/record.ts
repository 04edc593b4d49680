import { isRedirector, linkKey } from '../net/canonical.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../runtime/clock.ts';
import { type FeedAddress, type FeedState, saveFeedAddress, saveFeedStates } from '../store/feeds.ts';
import { type Item, type KnownItem, knownItems, saveItems, setFeedTopic } from '../store/items.ts';
import { inTransaction, type Store } from '../store/store.ts';
import { clip } from '../text/length.ts';
import { type FeedItem, itemOutlet } from './feed.ts';
import type { Poll } from './poll.ts';
import type { FeedSource } from './source-list.ts';

interface PolledFeed {
  source: FeedSource;
  poll: Poll;
  /** Where it was read before this poll, if not at its listed address. */
  remembered: FeedAddress | undefined;
}

/** When this many feeds are tried and not one answers, the fault is our own network's. */
const MIN_FEEDS_FOR_OUTAGE = 3;

const NEVER_READ = {
  etag: null,
  lastModified: null,
  digest: null,
  succeededAt: null,
  readAt: null,
  failures: 0,
  retryAt: null,
  lastError: null,
  itemCount: 0,
};

/**
 * Stores the polls' items and each feed's state in one transaction. If an ETag were saved without its items, the feed
 * would answer 304 for news that we never kept.
 */
export async function recordPolls(
  store: Store,
  polls: PolledFeed[],
  { states, now, maxAgeMs }: { states: Map<string, FeedState>; now: number; maxAgeMs: number },
): Promise<Map<string, { items: number; newItems: number }>> {
  const listings = polls.flatMap(({ source, poll }) =>
    poll.status === 'read' ? [{ source, items: poll.items.map(withPaidMark) }] : [],
  );
  const unread = new Set(
    polls.filter(({ poll }) => poll.status !== 'read' && poll.status !== 'failed').map(({ source }) => source.url),
  );
  const { items, counts } = mergeListings(listings, {
    known: listings.length > 0 ? await knownItems(store) : [],
    isHeldElsewhere: ({ feedUrl, lastSeenAt }) => unread.has(feedUrl) && lastSeenAt === states.get(feedUrl)?.readAt,
    now,
    maxAgeMs,
  });

  const tried = polls.filter(({ poll }) => poll.status !== 'waiting');
  const isOutage =
    tried.length >= MIN_FEEDS_FOR_OUTAGE && tried.every(({ poll }) => poll.status === 'failed' && !poll.wasAnswered);
  const next = polls.flatMap(({ source: { url, topic }, poll }) => {
    const last = states.get(url);
    if (poll.status === 'waiting') return last ? [{ ...last, topic }] : [];
    const state = { ...NEVER_READ, ...last, url, topic, checkedAt: now };
    return [
      poll.status === 'failed'
        ? afterFailure(state, poll, isOutage)
        : afterSuccess(state, poll, counts.get(url)?.items),
    ];
  });

  await inTransaction(store, async (store) => {
    await saveItems(store, items, now);
    await saveFeedStates(store, next);
    for (const { source, poll, remembered } of polls) {
      const isElsewhere = 'validators' in poll && poll.address?.url !== remembered?.url;
      if (isElsewhere) await saveFeedAddress(store, source.url, poll.address);
    }
    for (const { url, topic } of next) {
      if (states.has(url) && states.get(url)?.topic !== topic) await setFeedTopic(store, url, topic);
    }
  });
  return counts;
}

/** Categories are not stored, so a paid item is marked in its title, where the promotional patterns find it. */
function withPaidMark(item: FeedItem): FeedItem {
  return item.isPaid ? { ...item, title: `[Sponsored] ${item.title}` } : item;
}

function afterFailure(state: FeedState, poll: Extract<Poll, { status: 'failed' }>, isOutage: boolean): FeedState {
  const failures = state.failures + 1;
  const waitMs = isOutage ? 0 : backoffMs(failures, poll.retryAfterMs);
  return { ...state, failures, lastError: poll.error, retryAt: waitMs > 0 ? state.checkedAt + waitMs : null };
}

function afterSuccess(
  state: FeedState,
  poll: Extract<Poll, { validators: object }>,
  itemCount = state.itemCount,
): FeedState {
  const { etag, lastModified, digest } = poll.validators;
  const readAt = poll.status === 'read' ? state.checkedAt : state.readAt;
  return {
    ...state,
    etag,
    lastModified,
    digest,
    readAt,
    itemCount,
    succeededAt: state.checkedAt,
    failures: 0,
    retryAt: null,
    lastError: null,
  };
}

const MAX_TITLE_GRAPHEMES = 300;
/** An item with no title, as microblogs write them, goes by the opening of its text. */
const STAND_IN_TITLE_GRAPHEMES = 120;

interface FeedListing {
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
function mergeListings(
  listings: FeedListing[],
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
      const sameHeadline = byHeadline.get(headlineKey(item));
      const isRewrapped = sameHeadline && !listedKeys.has(sameHeadline.key) && isSameItem(item, sameHeadline);
      const known = byKey.get(item.key) ?? (isRewrapped ? sameHeadline : undefined);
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
function isSameItem(item: Item, sameHeadline: KnownItem): boolean {
  const isUndated = item.datedAt === item.firstSeenAt;
  return (
    item.datedAt <= sameHeadline.datedAt ||
    (isUndated && (isRedirector(item.url) || sameHeadline.datedAt === sameHeadline.firstSeenAt))
  );
}

const FIRST_BACKOFF_MS = 15 * MINUTE_MS;
const MAX_BACKOFF_MS = 6 * HOUR_MS;
const MAX_RETRY_AFTER_MS = DAY_MS;

/** How long to leave a feed alone. One failure is usually a blip, so it costs no wait unless the server asks for one. */
function backoffMs(failuresInARow: number, retryAfterMs = 0): number {
  const backoff = failuresInARow < 2 ? 0 : Math.min(FIRST_BACKOFF_MS * 2 ** (failuresInARow - 2), MAX_BACKOFF_MS);
  return Math.max(backoff, Math.min(Math.round(retryAfterMs), MAX_RETRY_AFTER_MS));
}
