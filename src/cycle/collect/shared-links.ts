import { linkKey, outletOf } from '../../net/canonical.ts';
import { domainMatcher } from '../../net/domains.ts';
import { HOUR_MS, SECOND_MS } from '../../runtime/clock.ts';
import { postsByLink } from '../../store/history.ts';
import { findItem, type Item } from '../../store/items.ts';
import { type Notes, readNote, writeNote } from '../../store/notes.ts';
import { type SharedLink, shareCounts, widelySharedLinks } from '../../store/shares.ts';
import { boundsAt } from '../../store/trim.ts';
import { LINK_CLOSING_STATUSES } from '../../stories/told.ts';
import { clip } from '../../text/length.ts';
import type { Cycle } from '../context.ts';
import { noteSkips } from '../cycle-log.ts';

/** The `feedUrl` of a shared link's item, which no feed has listed. */
const SHARED_ON_BLUESKY = 'bluesky:shared-links';

const MAX_LINKS = 100;
const MAX_PAGES_PER_CYCLE = 5;
/** The part of a cycle's time after which no further shared link's page is asked for. */
const READING_SHARE = 0.6;
const KEEP_ITEM_MS = 24 * HOUR_MS;
const KEEP_FAILURE_MS = 2 * HOUR_MS;
const MAX_SUMMARY_GRAPHEMES = 500;

type SharedPage = Notes[`shared ${string}`];

/** How many accounts have shared each of these links, by link key. */
export async function sharesOf({ store, settings, clock }: Cycle, keys: string[]): Promise<Map<string, number>> {
  if (!settings.jetstreamUrl) return new Map();
  return shareCounts(store, keys, boundsAt(clock(), settings).sharesBefore);
}

/**
 * Widely shared links that no feed has listed, as items dated since then. Anyone can write a link's card, and an old
 * article can go round again, so the headline and the date come from the page itself.
 */
export async function sharedItems(cycle: Cycle, since: number): Promise<Item[]> {
  if (cycle.settings.sharedLinkDomains.length === 0) return [];
  const items: Item[] = [];
  for (const [{ url }, page] of await readLinks(cycle, await unlistedLinks(cycle))) {
    if ('item' in page && page.item.datedAt >= since) {
      if (!(await findItem(cycle.store, page.item.key))) items.push(page.item);
    } else {
      const why = 'reason' in page ? page.reason : `stale: older than ${cycle.settings.maxAgeHours} hours`;
      noteSkips(cycle.cycleLog, 'collect', [{ url, reason: `widely shared, but ${why}` }]);
    }
  }
  // Two shared links can redirect to one article.
  return [...new Map(items.map((item) => [item.key, item])).values()];
}

async function unlistedLinks({ store, settings, clock }: Cycle): Promise<SharedLink[]> {
  const since = boundsAt(clock(), settings).sharesBefore;
  const isAllowed = domainMatcher(settings.sharedLinkDomains);
  const shared = await widelySharedLinks(store, {
    since,
    minAccounts: settings.sharedLinkMinAccounts,
    limit: MAX_LINKS,
  });
  const posted = await postsByLink(
    store,
    shared.map(({ key }) => key),
    LINK_CLOSING_STATUSES,
  );
  const unlisted: SharedLink[] = [];
  for (const link of shared) {
    if (isAllowed(link.url) && !posted.has(link.key) && !(await findItem(store, link.key))) unlisted.push(link);
  }
  return unlisted;
}

async function readLinks(cycle: Cycle, links: SharedLink[]): Promise<Map<SharedLink, SharedPage>> {
  const { store, settings, cycleLog, clock, settingsHash } = cycle;
  const deadline = cycleLog.startedAt + settings.cycleTimeoutSeconds * SECOND_MS * READING_SHARE;
  const pages = new Map<SharedLink, SharedPage>();
  let fetches = 0;
  for (const link of links) {
    const note = `shared ${settingsHash} ${link.key}` as const;
    let page = await readNote(store, note, clock());
    if (!page && fetches++ < MAX_PAGES_PER_CYCLE && clock() < deadline) {
      page = await itemFromPage(cycle, link);
      await writeNote(store, note, page, clock() + ('item' in page ? KEEP_ITEM_MS : KEEP_FAILURE_MS));
    }
    if (page) pages.set(link, page);
  }
  return pages;
}

async function itemFromPage({ settings, signal, fetcher }: Cycle, link: SharedLink): Promise<SharedPage> {
  const result = await fetcher.fetch(link.url);
  signal.throwIfAborted();
  if (result.kind !== 'read') return { reason: `${result.kind}: ${result.reason}` };
  const { url, title, description, text, image, siteName, publishedAt, access } = result.article;
  if (access === 'blocked' || access === 'unreadable') return { reason: `${access}: ${result.article.signal}` };
  if (!domainMatcher(settings.sharedLinkDomains)(url)) return { reason: `it leads off the allowed domains, to ${url}` };
  // A front page, a section or a shop is shared widely too, and has no date.
  if (!title || publishedAt === null) return { reason: 'its page gives no headline or no date' };
  const outlet = outletOf(url);
  return {
    item: {
      key: linkKey(url),
      url,
      title,
      summary: clip(description || text, MAX_SUMMARY_GRAPHEMES),
      image,
      publisher: siteName ?? outlet,
      outlet,
      topic: null,
      feedUrl: SHARED_ON_BLUESKY,
      related: [],
      datedAt: Math.min(publishedAt, link.firstSeenAt),
      firstSeenAt: link.firstSeenAt,
    },
  };
}
