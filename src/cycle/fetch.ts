import { type ArticleFetcher, createArticleFetcher } from '../article/fetcher.ts';
import type { Article } from '../article/page.ts';
import { DAY_MS } from '../runtime/clock.ts';
import { readNote, writeNote } from '../store/notes.ts';
import type { Cycle } from './context.ts';
import type { Report } from './lineup.ts';
import { noteSkips } from './report.ts';
import type { ChosenStory } from './select.ts';
import { setAside, setAsideIfRepeated, setAsideReasons } from './set-aside.ts';

/** After this many outlets, the next story is a better bet than another report of this one. */
const MAX_REPORTS_TRIED = 5;
/** Google limits how many links it resolves, so each answer is kept for as long as its item can be fresh. */
const KEEP_RESOLVED_LINKS_MS = 3 * DAY_MS;

export interface Fetched {
  source: Report;
  article: Article;
}

/** One fetcher, and so one browser at most, serves a whole cycle. */
export async function withFetcher<T>(cycle: Cycle, work: (fetcher: ArticleFetcher) => Promise<T>): Promise<T> {
  const { http, log, settings, filters, store, clock } = cycle;
  const fetcher = createArticleFetcher({
    http,
    log,
    chromiumPath: settings.chromiumPath,
    refuse: (url) => filters.domainRejection(url)?.reason,
    resolveCache: {
      get: (key) => readNote<string>(store, `resolved ${key}`, clock()),
      set: (key, url) => writeNote(store, `resolved ${key}`, url, clock() + KEEP_RESOLVED_LINKS_MS),
    },
  });
  try {
    return await work(fetcher);
  } finally {
    await fetcher.close();
  }
}

/** Fetch: the first of a story's reports that anyone can read. */
export async function fetchStory(
  cycle: Cycle,
  fetcher: ArticleFetcher,
  story: ChosenStory,
): Promise<Fetched | undefined> {
  const { report, filters, log } = cycle;
  const aside = await setAsideReasons(cycle);
  const worthTrying = story.sources.filter((source) => !filters.itemRejection(source) && !aside.has(source.key));
  for (const source of worthTrying.slice(0, MAX_REPORTS_TRIED)) {
    const reading = await read(cycle, fetcher, story.id, source);
    if (reading.kind === 'free') {
      report.funnel.fetched += 1;
      log.info({ stage: 'fetch', url: reading.article.url }, `Read “${source.title}” at ${source.publisher}`);
      return { source, article: { ...reading.article, title: reading.article.title || source.title } };
    }
    const { url, title, key, publisher } = source;
    noteSkips(report, 'fetch', [{ url, title, reason: reading.reason }]);
    log.info({ stage: 'fetch', url }, `Passed over ${publisher}: ${reading.reason}`);
    await (reading.kind === 'closed'
      ? setAside(cycle, [key], reading.reason)
      : setAsideIfRepeated(cycle, key, reading.reason));
  }
  return undefined;
}

/** `closed` will be the same tomorrow; `failed` may be gone in a minute. */
type Reading = { kind: 'free'; article: Article } | { kind: 'closed' | 'failed'; reason: string };

async function read(cycle: Cycle, fetcher: ArticleFetcher, candidateId: string, source: Report): Promise<Reading> {
  const result = await fetcher.fetch(source.url);
  cycle.signal.throwIfAborted();
  if (result.kind === 'refused') return { kind: 'closed', reason: result.reason };
  if (result.kind !== 'read') return { kind: 'failed', reason: `${result.kind}: ${result.reason}` };

  const { url, title, access, signal } = result.article;
  cycle.report.pages.push({ candidateId, url, title, access, signal });
  const isOpen =
    access === 'free' || (access === 'metered' && cycle.settings.allowMetered && result.article.text !== '');
  if (isOpen) return { kind: 'free', article: result.article };
  return { kind: access === 'paywalled' || access === 'metered' ? 'closed' : 'failed', reason: `${access}: ${signal}` };
}
