import type { Article } from '../article/page.ts';
import { namesSameArticle } from '../article/preferred-url.ts';
import { linkKey } from '../net/canonical.ts';
import type { Collection, ListedReport } from './collect.ts';
import type { Cycle } from './context.ts';
import { noteSkips } from './cycle-log.ts';
import { MAX_REPORTS_TRIED, type Reading, readItem } from './reading.ts';
import type { Chosen } from './select.ts';
import { forgetRefusals, noteRefusal, restingOutlets, setAside, setAsideIfRepeated } from './set-aside.ts';

export interface Fetched {
  source: ListedReport;
  article: Article;
  linkKeys: string[];
}

/** Fetch: the first of a development's reports that anyone can read, and whose page is what the feed announced. */
export async function fetchReport(cycle: Cycle, chosen: Chosen): Promise<Fetched | undefined> {
  const { cycleLog, log } = cycle;
  for (const source of chosen.sources.slice(0, MAX_REPORTS_TRIED)) {
    const { url, title, key, publisher } = source;
    const reading = await readItem(cycle, source);
    if (reading.article) notePage(cycle, chosen.id, reading.article);
    await learnAboutOutlet(cycle, source, reading);
    if (reading.kind === 'open') {
      cycleLog.funnel.fetched += 1;
      log.info({ stage: 'fetch', url: reading.article.url }, `Read “${title}” at ${publisher}`);
      return { source, article: reading.article, linkKeys: linkKeysOf(source, reading.article) };
    }
    noteSkips(cycleLog, 'fetch', [{ url, title, reason: reading.reason }]);
    log.info({ stage: 'fetch', url }, `Passed over ${publisher}: ${reading.reason}`);
    if (reading.kind === 'closed') await setAside(cycle, [key], reading.reason);
    else await setAsideIfRepeated(cycle, key, reading.reason);
  }
  return undefined;
}

/** A wall or a missing page says nothing against an outlet. Nor does silence, when no feed has answered either. */
async function learnAboutOutlet(cycle: Cycle, source: ListedReport, reading: Reading): Promise<void> {
  const { read, unchanged } = cycle.cycleLog.feeds;
  if (reading.kind !== 'open' && reading.refusal) {
    if (reading.refusal === 'stated' || read + unchanged > 0) await noteRefusal(cycle, source, reading.reason);
  } else if (reading.article) await forgetRefusals(cycle, source.outlet);
}

/**
 * A resting outlet's reports still show what is in the news, but are not offered as links. When no other outlet has
 * anything to offer they are, since trying them then takes no other story's place.
 */
export async function withoutRestingOutlets(cycle: Cycle, collection: Collection): Promise<Collection> {
  const resting = await restingOutlets(cycle);
  const open = new Set(collection.open);
  const skips = collection.reports.flatMap(({ key, outlet, url, title }) => {
    const reason = resting.get(outlet);
    return reason && open.delete(key) ? [{ url, title, reason }] : [];
  });
  if (open.size === 0) return collection;
  noteSkips(cycle.cycleLog, 'collect', skips);
  return { ...collection, open };
}

/** The identities of an article's links: the feed's, the resolved one, and that of the original which it reprints. */
export function linkKeysOf(source: ListedReport, { url, canonicalUrl }: Article): string[] {
  const canonical = canonicalUrl && namesSameArticle(url, canonicalUrl) ? [canonicalUrl] : [];
  return [...new Set([source.key, ...[source.url, url, ...canonical].map(linkKey)])];
}

function notePage({ cycleLog }: Cycle, candidateId: string, { url, title, access, signal }: Article): void {
  cycleLog.pages.push({ candidateId, url, title, access, signal });
}
