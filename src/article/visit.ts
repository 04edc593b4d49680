import { Parser } from 'htmlparser2';
import { cleanUrl, linkKey, outletOf, webUrl } from '../net/canonical.ts';
import type { HttpClient } from '../net/client.ts';
import type { CookieJar } from '../net/cookies.ts';
import type { FetchError } from '../net/fetch-error.ts';
import { redirectTarget } from '../net/redirects.ts';
import { decodeText } from '../text/decode.ts';
import type { PageRunner } from './browser.ts';
import { MAX_PAGE_BYTES } from './limits.ts';
import { type Article, type Page, readPage } from './page.ts';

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
  // A wall ends the visit here. Following a refresh or running scripts could get past a bot challenge, which we must not do.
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

/** A longer wait is a page that reloads itself or times a session out, not a redirect. */
const MAX_DELAY_SECONDS = 10;
const SEARCHED_CHARACTERS = 100_000;

/**
 * Where a Refresh header or meta tag sends the reader. Inside noscript it is a shortener's fallback, but on a
 * publisher's page it leads to "please enable JavaScript", so the caller says whether that counts.
 */
export function refreshTarget(
  page: { url: string; html: string; headers?: Record<string, string> },
  options: { inNoscript: boolean },
): string | undefined {
  const instructions = [page.headers?.refresh ?? ''];
  let noscripts = 0;
  new Parser({
    onopentag(name, attributes) {
      if (name === 'noscript') noscripts++;
      const isRefresh = name === 'meta' && attributes['http-equiv']?.trim().toLowerCase() === 'refresh';
      if (isRefresh && (noscripts === 0 || options.inNoscript)) instructions.push(attributes.content ?? '');
    },
    onclosetag(name) {
      if (name === 'noscript') noscripts--;
    },
  }).end(page.html.slice(0, SEARCHED_CHARACTERS));
  return instructions.map((instruction) => targetOf(instruction, page.url)).find(Boolean);
}

function targetOf(instruction: string, base: string): string | undefined {
  const opening = /^([\d.]+)[\s;,]+(?:url\s*=\s*)?(['"]?)/i.exec(instruction.trim());
  if (!opening || Number.parseFloat(opening[0]) > MAX_DELAY_SECONDS) return undefined;
  const rest = instruction.trim().slice(opening[0].length);
  const [address] = opening[2] ? rest.split(opening[2], 1) : [rest];
  const target = address ? webUrl(address, base)?.href : undefined;
  return target?.split('#', 1)[0] === base.split('#', 1)[0] ? undefined : target;
}

const MIN_SLUG_WORDS = 4;
const ARTICLE_NUMBER = /\d{5,}/g;
const DATE_NUMBER = /^20\d\d[01]\d(?:[0-3]\d)?$/;
const AMP_DOCUMENT = /<html(?:\s[^<>]{0,500})?\s(?:amp|⚡)[\s=>]/i;

/**
 * The link to post. Sites often declare a section, their home page or a syndication partner as canonical, so the
 * declared address wins only when it is plainly the same article on the same outlet.
 */
export function preferredUrl(page: { url: string; html: string }, canonicalUrl: string | null): string {
  const fetched = cleanUrl(page.url);
  const canonical = webUrl(cleanUrl(canonicalUrl ?? ''));
  if (!canonical || outletOf(canonical.href) !== outletOf(fetched)) return fetched;
  if (fetched.startsWith('https:')) canonical.protocol = 'https:';
  if (linkKey(canonical.href) === linkKey(fetched)) return canonical.href;
  if (canonical.pathname === '/' || fetched.includes('#')) return fetched;
  return AMP_DOCUMENT.test(page.html) || namesSameArticle(fetched, canonical.href) ? canonical.href : fetched;
}

/**
 * Whether a canonical link is to the same article: the slug or number that names it in one address must be in the other
 * too. Words in common with the headline are not enough, since a topic page has those.
 */
export function namesSameArticle(fetched: string, canonical: string): boolean {
  const own = nameOf(fetched);
  const declared = nameOf(canonical);
  if (own.slug === declared.slug && own.slug.split(/[-_]/).length >= MIN_SLUG_WORDS) return true;
  return own.numbers.length > 0 && own.numbers.every((number) => declared.numbers.includes(number));
}

function nameOf(url: string): { slug: string; numbers: string[] } {
  const address = linkKey(url).replace(/^[^/?]*/, '');
  const [path = ''] = address.split('?', 1);
  return {
    slug: path.slice(path.lastIndexOf('/') + 1).replace(/\.html?$/, ''),
    numbers: (address.match(ARTICLE_NUMBER) ?? []).filter((number) => !DATE_NUMBER.test(number)),
  };
}
