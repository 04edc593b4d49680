import type { HttpClient } from '../net/client.ts';
import type { CookieJar } from '../net/cookies.ts';
import type { FetchError } from '../net/fetch-error.ts';
import { redirectTarget } from '../net/redirects.ts';
import { decodeText } from '../text/decode.ts';
import type { PageRunner } from './browser.ts';
import { MAX_PAGE_BYTES } from './limits.ts';
import { refreshTarget } from './meta-refresh.ts';
import { type Article, type Page, readPage } from './page.ts';
import { preferredUrl } from './preferred-url.ts';

/** Servers that do not know what they hold say one of these, or nothing. */
const VAGUE_TYPES = ['', 'text/plain', 'application/octet-stream'];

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

/** Reads a page that may be the article, using the browser only if its HTML is not enough. */
export async function visitPublisher(url: URL, deps: VisitDeps): Promise<Visit> {
  const page = await requestPage(url, deps);
  if (page.kind === 'moved') return page;
  const otherType = page.status < 300 ? typeUnlessHtml(page) : undefined;
  if (otherType) return { kind: 'failed', reason: `the link leads to ${otherType}, not to a web page` };

  const article = await readPage(page);
  // Before refreshes and scripts: some challenges are passed by following either.
  if (isWall(article)) return read(page, article);
  if (page.status >= 300) return { kind: 'failed', reason: `${url.host} answered ${page.status}` };
  const target = refreshTarget(page, { inNoscript: false });
  if (target) return { kind: 'moved', url: target, by: 'meta-refresh' };
  if (!article.needsBrowser) return read(page, article);

  const rendering = await deps.browser.run({ ...page, awaits: 'navigation-or-content' });
  if (rendering.kind === 'rendered') return { ...read(page, rendering.article), by: 'browser' };
  if (rendering.kind !== 'navigated') return unreadable(page, article, rendering.reason);
  if (rendering.url === page.url) return unreadable(page, article, 'there it only reloads itself');
  return { kind: 'moved', url: rendering.url, by: 'browser' };
}

function isWall(article: Article): boolean {
  return article.access === 'blocked' || article.access === 'paywalled';
}

function read(page: Page, article: Article): Visit & { kind: 'read' } {
  return { kind: 'read', article: { ...article, url: preferredUrl(page, article.canonicalUrl) } };
}

function unreadable(page: Page, article: Article, reason: string): Visit {
  return read(page, { ...article, access: 'unreadable', signal: `the page needs a browser, and ${reason}` });
}

function typeUnlessHtml({ headers, html }: Required<Page>): string | undefined {
  const [declared = ''] = (headers['content-type'] ?? '').split(';', 1);
  const type = declared.trim().toLowerCase();
  if (type.includes('html') || (VAGUE_TYPES.includes(type) && html.trimStart().startsWith('<'))) return undefined;
  return type || 'a file';
}

/** Finds where a shortener or feed proxy sends its readers. Its own page is never the article. */
export async function visitRedirector(url: URL, deps: VisitDeps): Promise<Visit> {
  const page = await requestPage(url, deps);
  if (page.kind === 'moved') return page;
  if (page.status >= 300) return { kind: 'unresolved', reason: `${url.host} answered ${page.status}` };
  const article = await readPage(page);
  if (isWall(article)) return { kind: 'unresolved', reason: `${url.host} put up a wall (${article.signal})` };
  const target = refreshTarget(page, { inNoscript: true });
  if (target) return { kind: 'moved', url: target, by: 'meta-refresh' };

  const rendering = await deps.browser.run({ ...page, awaits: 'navigation' });
  if (rendering.kind === 'navigated') return { kind: 'moved', url: rendering.url, by: 'browser' };
  const outcome = 'reason' in rendering ? rendering.reason : 'it led nowhere';
  return { kind: 'unresolved', reason: `the page at ${url.host} needs a browser, and ${outcome}` };
}
