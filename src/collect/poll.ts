import { createHash } from 'node:crypto';
import { STATUS_CODES } from 'node:http';
import { isFrontPage } from '../net/canonical.ts';
import type { HttpClient, HttpResponse } from '../net/client.ts';
import { FetchError } from '../net/fetch-error.ts';
import { withoutCredentials } from '../net/redirects.ts';
import { retryAfterMs } from '../net/retry-after.ts';
import { type Clock, DAY_MS } from '../runtime/clock.ts';
import { messageOf } from '../runtime/errors.ts';
import { keysIn, shownAddress, withoutFeedSecrets, withoutKeyParameters } from '../runtime/feed-secrets.ts';
import type { FeedAddress, FeedState } from '../store/feeds.ts';
import { decodeText } from '../text/decode.ts';
import { type FeedItem, parseFeed } from './feed.ts';
import { MAX_FEED_BYTES } from './feed-document.ts';
import type { FeedSource } from './source-list.ts';

type Validators = Pick<FeedState, 'etag' | 'lastModified' | 'digest'>;

/** `address` is there when the feed is not at the address that is listed. */
export type Poll =
  | { status: 'read'; validators: Validators; address?: FeedAddress; items: FeedItem[] }
  | { status: 'unchanged'; validators: Validators; address?: FeedAddress }
  | { status: 'failed'; error: string; wasAnswered: boolean; retryAfterMs?: number }
  | { status: 'waiting'; error: string };

export interface PollDeps {
  http: Pick<HttpClient, 'request'>;
  clock: Clock;
}

/** What earlier cycles learnt of a feed. */
export interface FeedMemory {
  state?: FeedState;
  address?: FeedAddress;
}

/** One request's result. `response` is there when the server answered. */
interface PollAttempt {
  poll: Poll;
  response?: HttpResponse;
}

const ACCEPT = 'application/rss+xml, application/atom+xml, application/feed+json, application/xml;q=0.9, */*;q=0.5';
const HTML_START = /<(?:!doctype html|html|head|body)[\s>]/i;
/** A path or query that is meant to be a feed's, such as /climate/feed or /news.xml. */
const FEED_PATH = /\b(?:rss2?|atom|feeds?|xml|rdf|json)\b/i;
const SNIFFED_BYTES = 4096;
/** Sites often go on advertising a feed that they no longer fill. */
const ABANDONED_AFTER_MS = 90 * DAY_MS;

/**
 * Asks one listed source what is new: at the address remembered for it, or else at the listed one, which may be a
 * page that leads to a feed. Whatever goes wrong with it is a result, never an exception.
 */
export async function pollSource(source: FeedSource, memory: FeedMemory, deps: PollDeps): Promise<Poll> {
  const { state, address } = memory;
  // An address that has served a feed, or is named like one, is never searched for links to feeds. Its error page would
  // advertise the whole site's feed, which would then replace the section's feed that the operator chose.
  const poll = address
    ? await pollRemembered(source, address, state, deps)
    : await pollListed(source, state, !state?.succeededAt, deps);
  if ('error' in poll) return { ...poll, error: withoutFeedSecrets(poll.error, source.url) };
  const keys = keysIn(source.url);
  if (poll.status === 'unchanged' || keys.length === 0) return poll;
  const items = poll.items.map((item) => ({
    ...item,
    url: withoutKeyParameters(item.url, keys),
    image: item.image && withoutKeyParameters(item.image, keys),
  }));
  return { ...poll, items };
}

export function describeAddress({ url, cause }: FeedAddress): string {
  return `${cause === 'moved' ? 'has moved for good to' : 'is a page whose feed is'} ${shownAddress(url)}`;
}

/** The source at its other address. As in a redirect, trust and the password stay with the host that was listed. */
export function sourceAt(source: FeedSource, address: FeedAddress): FeedSource {
  const [listed, url] = [new URL(source.url), new URL(address.url)];
  if (address.cause === 'page' || url.host !== listed.host) return { ...source, url: url.href, discovered: true };
  const isConfidential = url.protocol === 'https:' || listed.protocol === 'http:';
  if (isConfidential) Object.assign(url, { username: listed.username, password: listed.password });
  return { ...source, url: url.href };
}

async function pollRemembered(
  source: FeedSource,
  address: FeedAddress,
  state: FeedState | undefined,
  deps: PollDeps,
): Promise<Poll> {
  const { poll, response } = await attempt(sourceAt(source, address), state, deps);
  if ('validators' in poll) {
    const url = response?.movedTo ?? address.url;
    return isSameAddress(url, source.url) ? poll : { ...poll, address: { ...address, url } };
  }
  // An outage is given one more cycle to pass, and a server that asks for less traffic gets no more.
  const isGone = response !== undefined && response.status < 500;
  if (poll.status === 'waiting' || response?.status === 429 || !(isGone || state?.failures)) return poll;
  const afresh = await pollListed(source, undefined, address.cause === 'page', deps);
  return 'validators' in afresh ? afresh : poll;
}

async function pollListed(
  source: FeedSource,
  last: Validators | undefined,
  mayBePage: boolean,
  deps: PollDeps,
): Promise<Poll> {
  const { poll, response } = await attempt(source, last, deps);
  if ('validators' in poll) {
    const url = response?.movedTo;
    return url && !isSameAddress(url, source.url) ? { ...poll, address: { url, cause: 'moved' } } : poll;
  }
  const { pathname, search } = new URL(source.url);
  if (!mayBePage || !response || FEED_PATH.test(pathname + search)) return poll;
  if (isPage(response)) return pollPage(source, response, deps);
  // Many sites turn bots away from their pages, and still serve them the feed.
  const isTurnedAway = response.status === 403 && isFrontPage(source.url);
  const found = isTurnedAway ? await pollPage(source, response, deps) : poll;
  return found.status === 'failed' ? poll : found;
}

/** Every address that comes from a page goes through the private-address guard, even on the page's own host. */
async function pollPage(source: FeedSource, page: HttpResponse, deps: PollDeps): Promise<Poll> {
  const failure = (problem: string): Poll => ({
    status: 'failed',
    error: `This is an HTML page, not a feed, and ${problem}`,
    wasAnswered: true,
  });
  const isHome = isFrontPage(source.url);
  if (!isHome && isFrontPage(page.url)) return failure("it is the site's home page: the address may be out of date.");

  const html = decodeText(page.body, { contentType: page.headers['content-type'], markup: 'html' });
  const { feedCandidates } = await import('./discover.ts');
  let firstProblem: string | undefined;
  for (const candidates of feedCandidates(html, { url: page.url, isHome })) {
    let idle: Poll | undefined;
    for (const { url, isAdvertised } of candidates) {
      const { poll, response } = await attempt({ url, discovered: true }, undefined, deps);
      if (poll.status === 'waiting') return poll;
      if (poll.status === 'read') {
        const found: Poll = { ...poll, address: { url: response?.movedTo ?? url, cause: 'page' } };
        if (poll.items.some((item) => !isAbandoned(item, deps.clock()))) return found;
        idle ??= found;
      } else if (poll.status === 'failed') {
        const isUnreachable = !response || response.status === 429;
        if (isAdvertised || isUnreachable) firstProblem ??= `${shownAddress(url)} could not be read: ${poll.error}`;
        if (isUnreachable && !isAdvertised) break;
      }
    }
    if (idle) return idle;
  }
  const advice = isHome ? "Give the feed's own address." : "Give the feed's own address, or the site's home page.";
  return failure(firstProblem ?? `no feed was found in it or at the usual addresses. ${advice}`);
}

function isPage({ status, headers, body }: HttpResponse): boolean {
  const opening = Buffer.from(body.subarray(0, SNIFFED_BYTES)).toString('latin1');
  const isHtml = HTML_START.test(opening) || /html/i.test(headers['content-type'] ?? '');
  return status === 200 && isHtml && !/<(?:rss|feed|opml|rdf:RDF)[\s>]/i.test(opening);
}

function isAbandoned({ publishedAt }: FeedItem, now: number): boolean {
  return publishedAt !== null && now - publishedAt > ABANDONED_AFTER_MS;
}

function isSameAddress(found: string, listed: string): boolean {
  return found === withoutCredentials(new URL(listed)).href;
}

async function attempt(
  { url, discovered }: Pick<FeedSource, 'url' | 'discovered'>,
  last: Validators | undefined,
  deps: PollDeps,
): Promise<PollAttempt> {
  const headers = {
    accept: ACCEPT,
    ...(last?.etag && { 'if-none-match': last.etag }),
    ...(last?.lastModified && { 'if-modified-since': last.lastModified }),
  };
  let response: HttpResponse | undefined;
  try {
    response = await deps.http.request(url, { maxBytes: MAX_FEED_BYTES, trusted: !discovered, headers });
    return { response, poll: await readResponse(response, last, deps.clock()) };
  } catch (error) {
    const isStopped = error instanceof FetchError && error.kind === 'aborted';
    if (isStopped) return { poll: { status: 'waiting', error: error.message } };
    return { response, poll: { status: 'failed', error: messageOf(error), wasAnswered: response !== undefined } };
  }
}

async function readResponse(
  { url, status, headers, body }: HttpResponse,
  last: Validators | undefined,
  now: number,
): Promise<Poll> {
  if (status === 304 && last && (last.etag || last.lastModified)) return { status: 'unchanged', validators: last };
  if (status < 200 || status > 299) {
    const error = `The feed answered ${`${status} ${STATUS_CODES[status] ?? ''}`.trim()}.${adviceOn(status)}`;
    return { status: 'failed', error, wasAnswered: true, retryAfterMs: retryAfterMs(headers['retry-after'], now) };
  }
  // Many servers send no validators, or new ones every time, with the very same body.
  const digest = createHash('sha256').update(body).digest('base64url');
  const validators = { etag: headers.etag ?? null, lastModified: headers['last-modified'] ?? null, digest };
  if (digest === last?.digest) return { status: 'unchanged', validators };
  return { status: 'read', validators, items: await parseFeed(body, { url, contentType: headers['content-type'] }) };
}

function adviceOn(status: number): string {
  if (status === 404 || status === 410) return ' Find its new address, or remove it.';
  return status === 401 || status === 403 ? ' It may not admit bots; if this lasts, remove it.' : '';
}
