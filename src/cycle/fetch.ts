import type { ArticleFetcher } from '../article/fetcher.ts';
import type { Article } from '../article/page.ts';
import { namesSameArticle } from '../article/visit.ts';
import { linkKey } from '../net/canonical.ts';
import { HOUR_MS } from '../runtime/clock.ts';
import type { Item } from '../store/items.ts';
import type { ListedReport } from './collect.ts';
import type { Cycle } from './context.ts';
import { noteSkips } from './cycle-log.ts';
import { matchPage } from './fetch/page-match.ts';
import { MAX_REPORTS_TRIED } from './select/shortlist.ts';
import type { Chosen } from './select.ts';
import type { Services } from './services.ts';
import { forgetRefusals, noteRefusal, setAside, setAsideIfRepeated } from './set-aside.ts';

/** A report with its page. */
export interface Fetched {
  source: ListedReport;
  article: Article;
  linkKeys: string[];
}

/** `closed` is lasting, as a paywall is. `failed` is worth another try. `article` is there if a page was read. */
type PageResult =
  | { kind: 'open'; article: Article }
  | { kind: 'closed' | 'failed'; reason: string; article?: Article; refusal?: Refusal };

/** How a site turned us away. Some say so, and some leave a robot's request hanging or hang up on it. */
type Refusal = 'stated' | 'silent';

/** Fetch: the first of a development's reports that anyone can read, and whose page is what the feed announced. */
export async function fetchReport(cycle: Cycle, chosen: Chosen): Promise<Fetched | undefined> {
  const { cycleLog, log } = cycle;
  for (const source of chosen.sources.slice(0, MAX_REPORTS_TRIED)) {
    const { url, title, key, publisher } = source;
    const page = await readItem(cycle, source);
    if (page.article) notePage(cycle, chosen.id, page.article);
    await learnAboutOutlet(cycle, source, page);
    if (page.kind === 'open') {
      cycleLog.funnel.fetched += 1;
      log.info({ stage: 'fetch', url: page.article.url }, `Read “${title}” at ${publisher}`);
      return { source, article: page.article, linkKeys: linkKeysOf(source, page.article) };
    }
    noteSkips(cycleLog, 'fetch', [{ url, title, reason: page.reason }]);
    log.info({ stage: 'fetch', url }, `Passed over ${publisher}: ${page.reason}`);
    if (page.kind === 'closed') await setAside(cycle, [key], page.reason);
    else await setAsideIfRepeated(cycle, key, page.reason);
  }
  return undefined;
}

/**
 * Counts an outlet's refusals, and clears the count when it serves a page. A paywall or a missing page is no refusal.
 * Nor is a request without an answer when no feed has answered either, since our own network is then the likely cause.
 */
async function learnAboutOutlet(cycle: Cycle, source: ListedReport, page: PageResult): Promise<void> {
  const { read, unchanged } = cycle.cycleLog.feeds;
  if (page.kind !== 'open' && page.refusal) {
    if (page.refusal === 'stated' || read + unchanged > 0) await noteRefusal(cycle, source, page.reason);
  } else if (page.article) await forgetRefusals(cycle, source.outlet);
}

/** The identities of an article's links: the feed's, the resolved one, and that of the original which it reprints. */
export function linkKeysOf(source: ListedReport, { url, canonicalUrl }: Article): string[] {
  const canonical = canonicalUrl && namesSameArticle(url, canonicalUrl) ? [canonicalUrl] : [];
  return [...new Set([source.key, ...[source.url, url, ...canonical].map(linkKey)])];
}

function notePage({ cycleLog }: Cycle, candidateId: string, { url, title, access, signal }: Article): void {
  cycleLog.pages.push({ candidateId, url, title, access, signal });
}

/** Follows a link to its article, and tells whether followers could read that. */
export async function readLink(
  { fetcher, settings, signal }: Pick<Services, 'settings' | 'signal'> & { fetcher: ArticleFetcher },
  link: string,
): Promise<PageResult> {
  const result = await fetcher.fetch(link);
  signal.throwIfAborted();
  if (result.kind === 'refused') return { kind: 'closed', reason: result.reason };
  if (result.kind !== 'read') {
    const isSilent = result.kind === 'failed' && (result.fault === 'timeout' || result.fault === 'connection');
    const refusal = result.kind === 'disallowed' ? 'stated' : isSilent ? 'silent' : undefined;
    return { kind: 'failed', reason: `${result.kind}: ${result.reason}`, refusal };
  }

  const { article } = result;
  const { access, text } = article;
  if (access === 'free' || (access === 'metered' && settings.allowMetered && text !== ''))
    return { kind: 'open', article };
  const isWalled = access === 'paywalled' || access === 'metered';
  const refusal = access === 'blocked' ? 'stated' : undefined;
  return { kind: isWalled ? 'closed' : 'failed', reason: `${access}: ${article.signal}`, article, refusal };
}

/** Reads an item's link, and tells whether the page is that report, is no advertisement and is still news. */
async function readItem(
  services: Services & { fetcher: ArticleFetcher },
  item: Pick<Item, 'url' | 'title' | 'summary'>,
): Promise<PageResult> {
  const page = await readLink(services, item.url);
  if (page.kind !== 'open') return page;
  const { article } = page;
  const match = matchPage(item, article);
  // This is `failed`, not `closed`: the other page may be a maintenance notice that is gone in an hour.
  if (match.kind === 'other') return { kind: 'failed', reason: `another page: ${match.reason}`, article };
  const objection = pageObjection(services, article);
  if (objection) return { kind: 'closed', reason: objection, article };
  return { kind: 'open', article: { ...article, title: match.headline } };
}

/** Why a page that anyone can read is still not news to post: it is an advertisement, or it is old. */
export function pageObjection(
  { settings: { maxAgeHours }, clock }: Pick<Services, 'settings' | 'clock'>,
  article: Article,
): string | undefined {
  if (article.paidSignal) return `paid content: ${article.paidSignal}`;
  if (article.currentUntil === null || article.currentUntil >= clock() - maxAgeHours * HOUR_MS) return undefined;
  const day = new Date(article.publishedAt ?? article.currentUntil).toISOString().slice(0, 10);
  const date = article.publishedAt === null ? `${day} or earlier` : day;
  return `stale: the page is from ${date}, older than ${maxAgeHours} hours`;
}
