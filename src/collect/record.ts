import { type FeedAddress, type FeedState, saveFeedAddress, saveFeedStates } from '../store/feeds.ts';
import { knownItems, saveItems, setFeedTopic } from '../store/items.ts';
import { inTransaction, type Store } from '../store/store.ts';
import { backoffMs } from './backoff.ts';
import type { FeedItem } from './feed.ts';
import { mergeListings } from './merge.ts';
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

/** One transaction: a validator saved without its items would make the feed answer 304 for news that we never kept. */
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

/** Categories are not stored. The mark in the title is, and the promotional patterns stop the item by it. */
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
