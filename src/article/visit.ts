import type { HttpClient } from '../net/client.ts';
import type { CookieJar } from '../net/cookies.ts';
import type { FetchError } from '../net/fetch-error.ts';
import { redirectTarget } from '../net/redirects.ts';
import { decodeText } from '../text/decode.ts';
import type { PageRunner } from './browser.ts';
import { MAX_PAGE_BYTES } from './limits.ts';
import type { Article, Page } from './page.ts';

/** How one address led to the next, or how its text was got. */
export type Means = 'unwrapping' | 'cache' | 'redirect' | 'meta-refresh' | 'batchexecute' | 'browser';

/** What came of one address on the way from a link to its article. */
export type Visit =
  { kind: 'moved'; url: string; by: Means } | { kind: 'read'; article: Article; by?: Means } | DeadEnd;

export interface DeadEnd {
  kind: 'refused' | 'unresolved' | 'disallowed' | 'failed';
  reason: string;
  /** Why a request had no answer, if that was the cause. */
  fault?: FetchError['kind'];
}

export interface VisitDeps {
  http: HttpClient;
  browser: PageRunner;
  cookies: CookieJar;
}

/** Requests one address, and follows nothing. */
export async function requestPage(
  url: URL,
  { http, cookies }: VisitDeps,
): Promise<(Visit & { kind: 'moved' }) | ({ kind: 'page' } & Required<Page>)> {
  const response = await http.request(url.href, {
    maxBytes: MAX_PAGE_BYTES,
    headers: { accept: 'text/html,application/xhtml+xml,*/*;q=0.5' },
    followRedirects: false,
    cookies,
  });
  const target = redirectTarget(url, response);
  if (target) return { kind: 'moved', url: target.href, by: 'redirect' };
  const { status, headers, body } = response;
  const html = decodeText(body, { contentType: headers['content-type'], markup: 'html' });
  return { kind: 'page', url: url.href, html, status, headers };
}
