import { refreshTarget } from './meta-refresh.ts';
import { readPage } from './page.ts';
import { requestPage, type Visit, type VisitDeps } from './visit.ts';
import { isWall } from './visit-publisher.ts';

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
