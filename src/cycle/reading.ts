import { type ArticleFetcher, createArticleFetcher } from '../article/fetcher.ts';
import type { Article } from '../article/page.ts';
import type { Filters } from '../collect/filters.ts';
import { DAY_MS } from '../runtime/clock.ts';
import { readNote, writeNote } from '../store/notes.ts';
import type { Services } from './services.ts';

/** After this many outlets, the next story is a better bet than another report of this one. */
export const MAX_REPORTS_TRIED = 5;
/** Google limits how many links it resolves, so each answer is kept for as long as its item can be fresh. */
const KEEP_RESOLVED_LINKS_MS = 3 * DAY_MS;

/** `closed` will be the same tomorrow; `failed` may be gone in a minute. `article` is there if a page was read. */
export type Reading =
  { kind: 'open'; article: Article } | { kind: 'closed' | 'failed'; reason: string; article?: Article };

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
  { fetcher, settings, signal }: Services & { fetcher: ArticleFetcher },
  link: string,
): Promise<Reading> {
  const result = await fetcher.fetch(link);
  signal.throwIfAborted();
  if (result.kind === 'refused') return { kind: 'closed', reason: result.reason };
  if (result.kind !== 'read') return { kind: 'failed', reason: `${result.kind}: ${result.reason}` };

  const { article } = result;
  const { access, text } = article;
  if (access === 'free' || (access === 'metered' && settings.allowMetered && text !== ''))
    return { kind: 'open', article };
  const isWalled = access === 'paywalled' || access === 'metered';
  return { kind: isWalled ? 'closed' : 'failed', reason: `${access}: ${article.signal}`, article };
}
