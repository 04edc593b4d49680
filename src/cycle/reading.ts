import { type ArticleFetcher, createArticleFetcher } from '../article/fetcher.ts';
import type { Article } from '../article/page.ts';
import type { Filters } from '../collect/filters.ts';
import { DAY_MS, HOUR_MS } from '../runtime/clock.ts';
import type { Item } from '../store/items.ts';
import { readNote, writeNote } from '../store/notes.ts';
import { matchPage } from './page-match.ts';
import type { Services } from './services.ts';

/** After this many outlets, the next story is a better bet than another report of this one. */
export const MAX_REPORTS_TRIED = 5;
/** Google limits how many links it resolves, so each answer is kept for as long as its item can be fresh. */
const KEEP_RESOLVED_LINKS_MS = 3 * DAY_MS;

/** `closed` will be the same tomorrow; `failed` may be gone in a minute. `article` is there if a page was read. */
export type Reading =
  | { kind: 'open'; article: Article }
  | { kind: 'closed' | 'failed'; reason: string; article?: Article; refusal?: Refusal };

/** How a site turned us away. Some say so, and some leave a robot's request hanging or hang up on it. */
type Refusal = 'stated' | 'silent';

/** It starts a browser only when a page needs one, and must be closed. */
export function fetcherFor({ http, log, settings, store, clock }: Services, filters: Filters): ArticleFetcher {
  return createArticleFetcher({
    http,
    log,
    chromiumPath: settings.chromiumPath,
    refuse: (url) => filters.domainRejection(url)?.reason,
    resolveCache: {
      get: (key) => readNote<string>(store, `resolved ${key}`, clock()),
      set: (key, url) => writeNote(store, `resolved ${key}`, url, clock() + KEEP_RESOLVED_LINKS_MS),
    },
  });
}

/** Follows a link to its article, and tells whether followers could read that. */
export async function readLink(
  { fetcher, settings, signal }: Pick<Services, 'settings' | 'signal'> & { fetcher: ArticleFetcher },
  link: string,
): Promise<Reading> {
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
export async function readItem(
  services: Services & { fetcher: ArticleFetcher },
  item: Pick<Item, 'url' | 'title' | 'summary'>,
): Promise<Reading> {
  const reading = await readLink(services, item.url);
  if (reading.kind !== 'open') return reading;
  const { article } = reading;
  const match = matchPage(item, article);
  // A notice may be gone in an hour, and nothing tells it from a page that has been replaced for good.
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
