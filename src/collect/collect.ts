import pLimit, { type LimitFunction } from 'p-limit';
import type { HttpClient } from '../net/client.ts';
import { FetchError } from '../net/fetch-error.ts';
import type { Clock } from '../runtime/clock.ts';
import type { Log } from '../runtime/log.ts';
import { type FeedState, feedStates } from '../store/feeds.ts';
import type { Store } from '../store/store.ts';
import { type Poll, pollFeed } from './poll.ts';
import { recordPolls } from './record.ts';
import type { FeedSource } from './source-list.ts';

export interface FeedResult {
  url: string;
  status: Poll['status'];
  /** Usable items that the feed lists. */
  items: number;
  newItems: number;
  /** Why it failed, or is waiting. */
  error?: string;
}

interface CollectDeps {
  http: HttpClient;
  store: Store;
  clock: Clock;
  log: Log;
  maxAgeMs: number;
  /** No feed is started after this time. */
  deadline?: number;
}

const MAX_REQUESTS = 64;
/** As many as a browser opens. */
const MAX_REQUESTS_PER_HOST = 6;

/** Reads every feed that is due, and stores its items and health. A feed's fault is a result; the store's is thrown. */
export async function collect(sources: FeedSource[], deps: CollectDeps): Promise<FeedResult[]> {
  const states = await feedStates(deps.store);
  const inTurn = createTurns();
  // Longest unchecked first, so that a deadline does not cut off the same feeds every time.
  const checkedAt = ({ url }: FeedSource) => states.get(url)?.checkedAt ?? 0;
  const polls = await Promise.all(
    sources
      .map((source, place) => ({ source, place }))
      .sort((a, b) => checkedAt(a.source) - checkedAt(b.source))
      .map(async ({ source, place }) => {
        const poll = await pollIfDue(source.url, states.get(source.url), inTurn, deps);
        return { source, place, poll };
      }),
  );
  polls.sort((a, b) => a.place - b.place);
  const counts = await recordPolls(deps.store, polls, { states, now: deps.clock(), maxAgeMs: deps.maxAgeMs });

  return polls.map(({ source: { url }, poll }) => {
    if (poll.status === 'failed') deps.log.warn({ feed: url, reason: poll.error }, 'A feed failed');
    if ('error' in poll) return { url, status: poll.status, items: 0, newItems: 0, error: poll.error };
    if (states.get(url)?.failures) deps.log.info({ feed: url }, 'A feed has recovered');
    return { url, status: poll.status, items: states.get(url)?.itemCount ?? 0, newItems: 0, ...counts.get(url) };
  });
}

type InTurn = <T>(url: string, work: () => Promise<T>) => Promise<T>;

/** The host's turn comes first, so that a queue for one slow host holds none of the shared places. */
function createTurns(): InTurn {
  const overall = pLimit(MAX_REQUESTS);
  const hosts = new Map<string, LimitFunction>();
  return (url, work) => {
    const { host } = new URL(url);
    const perHost = hosts.get(host) ?? pLimit(MAX_REQUESTS_PER_HOST);
    hosts.set(host, perHost);
    return perHost(() => overall(work));
  };
}

async function pollIfDue(url: string, state: FeedState | undefined, inTurn: InTurn, deps: CollectDeps): Promise<Poll> {
  const { http, clock, deadline = Number.POSITIVE_INFINITY } = deps;
  if (state?.retryAt && state.retryAt > clock()) {
    return {
      status: 'waiting',
      error: `Left alone until ${new Date(state.retryAt).toISOString()}. ${state.lastError}`,
    };
  }
  // Only the request takes a turn, so that the next feeds are on their way while this one is parsed.
  const request: HttpClient['request'] = (address, options) =>
    inTurn(url, async () => {
      if (clock() >= deadline) throw new FetchError('aborted', url, 'The time for collecting ran out before its turn.');
      return http.request(address, options);
    });
  return pollFeed(url, state, { http: { request }, clock });
}
