import type { Article } from '../article/page.ts';
import { namesSameArticle } from '../article/preferred-url.ts';
import { linkKey } from '../net/canonical.ts';
import type { Cycle } from './context.ts';
import type { Report } from './lineup.ts';
import { MAX_REPORTS_TRIED, readItem } from './reading.ts';
import { noteSkips } from './report.ts';
import type { ChosenStory } from './select.ts';
import { setAside, setAsideIfRepeated, setAsideReasons } from './set-aside.ts';

export interface Fetched {
  source: Report;
  article: Article;
}

/** Fetch: the first of a story's reports that anyone can read, and whose page is what the feed announced. */
export async function fetchStory(cycle: Cycle, story: ChosenStory): Promise<Fetched | undefined> {
  const { report, filters, log } = cycle;
  const aside = await setAsideReasons(cycle);
  const worthTrying = story.sources.filter((source) => !filters.itemRejection(source) && !aside.has(source.key));
  for (const source of worthTrying.slice(0, MAX_REPORTS_TRIED)) {
    const { url, title, key, publisher } = source;
    const reading = await readItem(cycle, source);
    if (reading.article) notePage(cycle, story.id, reading.article);
    if (reading.kind === 'open') {
      report.funnel.fetched += 1;
      log.info({ stage: 'fetch', url: reading.article.url }, `Read “${title}” at ${publisher}`);
      return { source, article: reading.article };
    }
    noteSkips(report, 'fetch', [{ url, title, reason: reading.reason }]);
    log.info({ stage: 'fetch', url }, `Passed over ${publisher}: ${reading.reason}`);
    if (reading.kind === 'closed') await setAside(cycle, [key], reading.reason);
    else await setAsideIfRepeated(cycle, key, reading.reason);
  }
  return undefined;
}

/** The identities of an article's links: the feed's, the resolved one, and that of the original which it reprints. */
export function linkKeysOf({ source, article }: Fetched): string[] {
  const { url, canonicalUrl } = article;
  const canonical = canonicalUrl && namesSameArticle(url, canonicalUrl) ? [canonicalUrl] : [];
  return [...new Set([source.key, ...[source.url, url, ...canonical].map(linkKey)])];
}

function notePage({ report }: Cycle, candidateId: string, { url, title, access, signal }: Article): void {
  report.pages.push({ candidateId, url, title, access, signal });
}
