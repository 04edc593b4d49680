import pLimit from 'p-limit';
import { type ArticleFetcher, createArticleFetcher } from '../article/fetcher.ts';
import type { FeedItem } from '../collect/feed.ts';
import type { Filters } from '../collect/filters.ts';
import type { Settings } from '../config/schema.ts';
import { readLink } from '../cycle/fetch.ts';
import { outletOf } from '../net/canonical.ts';
import type { HttpClient } from '../net/client.ts';
import { groupedBy } from '../runtime/grouped-by.ts';
import { silentLog } from '../runtime/log.ts';
import { counted } from '../text/phrasing.ts';

// A feed is often open to robots when the articles that it lists are not.

/** Keeps the check to about a minute, however long the list of feeds is. */
const MAX_OUTLETS = 60;
const OUTLETS_AT_ONCE = 6;
/** The newest item may be a video, or the one article behind a wall, so a failure gets a second try. */
const ARTICLES_TRIED = 2;

interface Means {
  settings: Settings;
  http: HttpClient;
  filters: Filters;
}

/** Reads an article from the outlet of each feed, as a cycle would. Undefined when the feeds list none to read. */
export async function checkArticles(
  feeds: FeedItem[][],
  { settings, http, filters }: Means,
): Promise<{ status: 'ok' | 'warning'; detail: string; fix?: string } | undefined> {
  const refuse = (url: string) => filters.domainRejection(url)?.reason;
  const links = feeds.flatMap((items) => sampleOf(items.filter(({ url }) => url && !refuse(url))));
  const outlets = [...groupedBy([...new Set(links)], outletOf)];
  if (outlets.length === 0) return undefined;

  const fetcher = createArticleFetcher({ http, log: silentLog, chromiumPath: settings.chromiumPath, refuse });
  const tried = outlets.slice(0, MAX_OUTLETS);
  const results = await pLimit(OUTLETS_AT_ONCE)
    .map(tried, async ([outlet, own]) => {
      const obstacle = await obstacleAt(own, { fetcher, settings, signal: http.signal });
      return obstacle ? [`${outlet}: ${obstacle}`] : [];
    })
    .finally(() => fetcher.close());

  const problems = results.flat();
  const untried = outlets.length > tried.length ? `; ${outlets.length - tried.length} more were not tried` : '';
  const summary = `${tried.length - problems.length} of ${counted(tried.length, 'outlet')} gave an article${untried}`;
  if (problems.length === 0) return { status: 'ok', detail: summary };
  const fix =
    'Their reports still show what is in the news, but cannot be linked. Add other outlets on the same subjects, ' +
    "or set SKYDESK_CONTACT and ask the publisher to admit Skydesk's requests.";
  return { status: 'warning', detail: [summary, ...problems].join('\n'), fix };
}

/** The newest links of one outlet. An aggregator's feed lists many, and is judged by that of its newest item. */
function sampleOf(items: FeedItem[]): string[] {
  const links = items.toSorted((a, b) => (b.publishedAt ?? 0) - (a.publishedAt ?? 0)).map(({ url }) => url);
  const outlet = outletOf(links[0] ?? '');
  return links.filter((link) => outletOf(link) === outlet).slice(0, ARTICLES_TRIED);
}

/** Why none of the links gave an article, or undefined if one did. */
async function obstacleAt(
  links: string[],
  services: { fetcher: ArticleFetcher; settings: Settings; signal: AbortSignal },
): Promise<string | undefined> {
  const reasons = new Set<string>();
  for (const link of links.slice(0, ARTICLES_TRIED)) {
    const reading = await readLink(services, link);
    if (reading.kind === 'open') return undefined;
    reasons.add(reading.reason);
  }
  return [...reasons].join('; ');
}
