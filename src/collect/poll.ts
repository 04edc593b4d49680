import { createHash } from 'node:crypto';
import { STATUS_CODES } from 'node:http';
import type { HttpClient, HttpResponse } from '../net/client.ts';
import { FetchError } from '../net/fetch-error.ts';
import { retryAfterMs } from '../net/retry-after.ts';
import type { Clock } from '../runtime/clock.ts';
import { messageOf } from '../runtime/errors.ts';
import type { FeedState } from '../store/feeds.ts';
import { type FeedItem, MAX_FEED_BYTES, parseFeed } from './feed.ts';

type Validators = Pick<FeedState, 'etag' | 'lastModified' | 'digest'>;

export type Poll =
  | { status: 'read'; validators: Validators; items: FeedItem[] }
  | { status: 'unchanged'; validators: Validators }
  | { status: 'failed'; error: string; wasAnswered: boolean; retryAfterMs?: number }
  | { status: 'waiting'; error: string };

const ACCEPT = 'application/rss+xml, application/atom+xml, application/feed+json, application/xml;q=0.9, */*;q=0.5';

/** Asks one feed what is new. Whatever goes wrong with it is a result, never an exception. */
export async function pollFeed(
  url: string,
  last: Validators | undefined,
  deps: { http: Pick<HttpClient, 'request'>; clock: Clock },
): Promise<Poll> {
  const headers = {
    accept: ACCEPT,
    ...(last?.etag && { 'if-none-match': last.etag }),
    ...(last?.lastModified && { 'if-modified-since': last.lastModified }),
  };
  let response: HttpResponse | undefined;
  try {
    response = await deps.http.request(url, { maxBytes: MAX_FEED_BYTES, trusted: true, headers });
    return await readResponse(response, last, deps.clock());
  } catch (error) {
    if (error instanceof FetchError && error.kind === 'aborted') return { status: 'waiting', error: error.message };
    return { status: 'failed', error: messageOf(error), wasAnswered: response !== undefined };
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
