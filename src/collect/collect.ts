import pLimit, { type LimitFunction } from 'p-limit';
import type { HttpClient } from '../net/client.ts';
import { FetchError } from '../net/fetch-error.ts';
import type { Clock } from '../runtime/clock.ts';
import { shownAddress } from '../runtime/feed-secrets.ts';
import type { Log } from '../runtime/log.ts';
import { feedAddresses, feedStates } from '../store/feeds.ts';
import type { Store } from '../store/store.ts';
import { describeAddress, type FeedMemory, type Poll, pollSource } from './poll.ts';
import { recordPolls } from './record.ts';
import type { FeedSource } from './source-list.ts';

export interface FeedResult {
  /** With any secret in it hidden. */
  url: string;
  status: Poll['status'];
  /** Usable items that the feed lists. */
  items: number;
  newItems: number;
  /** Why it failed, or is waiting. */
  error?: string;
  /** Its new address, with any secret hidden, in the cycle that first finds it moved for good. */
  movedTo?: string;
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
/** An imported list may hold hundreds of old addresses. */
const MAX_MOVES_NAMED = 5;

/** Reads every feed that is due, and stores its items and health. A feed's fault is a result; the store's is thrown. */
export async function collect(sources: FeedSource[], deps: CollectDeps): Promise<FeedResult[]> {
  const states = await feedStates(deps.store);
  const addresses = await feedAddresses(deps.store);
  const inTurn = createTurns();
  // Longest unchecked first, so that a deadline does not cut off the same feeds every time.
  const checkedAt = ({ url }: FeedSource) => states.get(url)?.checkedAt ?? 0;
  const polls = await Promise.all(
    sources
      .map((source, place) => ({ source, place }))
      .sort((a, b) => checkedAt(a.source) - checkedAt(b.source))
      .map(async ({ source, place }) => {
        const remembered = addresses.get(source.url);
        const poll = await pollIfDue(source, { state: states.get(source.url), address: remembered }, inTurn, deps);
        return { source, place, poll, remembered };
      }),
  );
  polls.sort((a, b) => a.place - b.place);
  const counts = await recordPolls(deps.store, polls, { states, now: deps.clock(), maxAgeMs: deps.maxAgeMs });

  return polls.map(({ source, poll, remembered }) => {
    const [url, last] = [shownAddress(source.url), states.get(source.url)];
    if (poll.status === 'failed') deps.log.warn({ feed: url, reason: poll.error }, 'A feed failed');
    if ('error' in poll) return { url, status: poll.status, items: 0, newItems: 0, error: poll.error };
    if (last?.failures) deps.log.info({ feed: url }, 'A feed has recovered');
    const result = { url, status: poll.status, items: last?.itemCount ?? 0, newItems: 0, ...counts.get(source.url) };
    const { address } = poll;
    if (!address || address.url === remembered?.url) return result;
    deps.log.info({ feed: url }, `${url} ${describeAddress(address)}`);
    return address.cause === 'moved' ? { ...result, movedTo: shownAddress(address.url) } : result;
  });
}

/** One notice for all the feeds that were found to have moved, or none. */
export function movedNotices(results: FeedResult[]): string[] {
  const moves = results.flatMap(({ url, movedTo }) => (movedTo ? `${url} is now ${movedTo}` : []));
  if (moves.length === 0) return [];
  const named = moves.slice(0, MAX_MOVES_NAMED).join(', ') + (moves.length > MAX_MOVES_NAMED ? ', and others' : '');
  const subject = moves.length === 1 ? 'A feed has' : `${moves.length} feeds have`;
  return [
    `${subject} moved for good: ${named}. Skydesk reads the new address from now on. To write it in your list, run \`skydesk sources update\`.`,
  ];
}

type InTurn = <T>(url: string, work: () => Promise<T>) => Promise<T>;

/** Limits requests for each host, and then overall. In that order, those waiting for a slow host block no others. */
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

async function pollIfDue(source: FeedSource, memory: FeedMemory, inTurn: InTurn, deps: CollectDeps): Promise<Poll> {
  const { http, clock, deadline = Number.POSITIVE_INFINITY } = deps;
  const { state } = memory;
  if (state?.retryAt && state.retryAt > clock()) {
    return {
      status: 'waiting',
      error: `Left alone until ${new Date(state.retryAt).toISOString()}. ${state.lastError}`,
    };
  }
  // Only the request counts against the limits, so that the next feeds are on their way while this one is parsed.
  const request: HttpClient['request'] = (url, options) =>
    inTurn(url, async () => {
      if (clock() >= deadline) throw new FetchError('aborted', url, 'The time for collecting ran out before its turn.');
      return http.request(url, options);
    });
  return pollSource(source, memory, { http: { request }, clock });
}
