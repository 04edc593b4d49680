import { refreshTarget } from './meta-refresh.ts';
import { type Article, type Page, readPage } from './page.ts';
import { preferredUrl } from './preferred-url.ts';
import { requestPage, type Visit, type VisitDeps } from './visit.ts';

/** Servers that do not know what they hold say one of these, or nothing. */
const VAGUE_TYPES = ['', 'text/plain', 'application/octet-stream'];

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

export function isWall(article: Article): boolean {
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
