import { collect, movedNotices } from '../collect/collect.ts';
import type { Settings } from '../config/schema.ts';
import { cleanUrl, isRedirector, linkKey, outletOf } from '../net/canonical.ts';
import { HOUR_MS, SECOND_MS } from '../runtime/clock.ts';
import { type Item, itemsSince, staleItemsSeenSince } from '../store/items.ts';
import { type Report, TRACKING_MS } from '../stories/news.ts';
import { counted } from '../text/phrasing.ts';
import { sharedItems } from './collect/shared-links.ts';
import type { Cycle } from './context.ts';
import { noteSkips, setAsideReason } from './cycle-log.ts';
import { restingOutlets, setAsideReasons } from './set-aside.ts';

/** A stored item, in the form that stories are tracked in. */
export type ListedReport = Item & Report;

export interface Collection {
  /** Every report that shows what is in the news, including those behind a wall and those too old to post. */
  reports: ListedReport[];
  /** The keys of the reports that may be linked. */
  open: Set<string>;
}

/** The part of a cycle's time in which feeds may be started, so that slow feeds cannot use it all. */
const COLLECTING_SHARE = 0.5;
/** The first read of a feed finds its whole archive, so the cycle's log lists only this many stale items. */
const MAX_STALE_LISTED = 50;
/** Items too old to post are used only to track how stories began. A very long feed list keeps just the latest. */
const MAX_OLD_ITEMS = 3000;

export function maxAgeMs({ maxAgeHours }: Pick<Settings, 'maxAgeHours'>): number {
  return Math.round(maxAgeHours * HOUR_MS);
}

/** How long a report is followed. */
export function trackingMs(settings: Pick<Settings, 'maxAgeHours'>): number {
  return Math.max(TRACKING_MS, maxAgeMs(settings));
}

/** Collect: reads the feeds, and gives the recent reports that pass the filters. */
export async function collectReports(cycle: Cycle): Promise<Collection> {
  const { store, settings, sources, cycleLog, clock, log } = cycle;
  await readFeeds(cycle);

  const freshSince = clock() - maxAgeMs(settings);
  const configured = new Set(sources.map(({ url }) => url));
  const stored = await itemsSince(store, clock() - trackingMs(settings));
  const listed = stored.filter(({ feedUrl }) => configured.has(feedUrl));
  const collection = await screenItems(cycle, [...listed, ...(await sharedItems(cycle, freshSince))]);
  const stale = await staleItemsSeenSince(store, {
    seenSince: cycleLog.startedAt,
    datedBefore: freshSince,
    limit: MAX_STALE_LISTED,
  });
  const reason = `stale: older than ${settings.maxAgeHours} hours`;
  noteSkips(
    cycleLog,
    'collect',
    stale.map(({ url, title }) => ({ url, title, reason })),
  );

  cycleLog.funnel.feeds = sources.length;
  const { items, eligible } = cycleLog.funnel;
  log.info(
    { stage: 'collect', ...cycleLog.feeds, items, eligible },
    `${cycleLog.feeds.read + cycleLog.feeds.unchanged} of ${counted(sources.length, 'feed')} answered: ${counted(items, 'fresh item')}, ${eligible} past the filters`,
  );
  return withoutRestingOutlets(cycle, collection);
}

async function readFeeds(cycle: Cycle): Promise<void> {
  const { sources, settings, cycleLog, signal } = cycle;
  const deadline = cycleLog.startedAt + settings.cycleTimeoutSeconds * SECOND_MS * COLLECTING_SHARE;
  const results = await collect(sources, { ...cycle, maxAgeMs: maxAgeMs(settings), deadline });
  signal.throwIfAborted();
  for (const { status } of results) cycleLog.feeds[status] += 1;
  cycleLog.notices.push(...movedNotices(results));
  noteSkips(
    cycleLog,
    'collect',
    results.flatMap(({ url, error }) => (error ? [{ url, reason: `feed not read: ${error}` }] : [])),
  );
}

/** Applies the cheap filters to items that run newest first. */
export async function screenItems(cycle: Cycle, items: Item[]): Promise<Collection> {
  const { filters, settings, cycleLog, clock } = cycle;
  const freshSince = clock() - maxAgeMs(settings);
  const fresh = items.filter(({ datedAt }) => datedAt >= freshSince);
  const old = items.filter(({ datedAt }) => datedAt < freshSince).slice(0, MAX_OLD_ITEMS);
  const setAside = await setAsideReasons(cycle);
  const collection: Collection = { reports: [], open: new Set() };
  const rejected = [];

  for (const listed of withRelatedCoverage([...fresh, ...old])) {
    const { key, url, title, datedAt } = listed;
    const rejection = filters.itemRejection(listed);
    if (!rejection || rejection.kind === 'paywalled') collection.reports.push(listed);
    if (datedAt < freshSince) continue;
    const earlierReason = setAside.get(key);
    const reason = rejection?.reason ?? (earlierReason && setAsideReason(earlierReason));
    if (reason) rejected.push({ url, title, reason });
    else collection.open.add(key);
  }

  noteSkips(cycleLog, 'collect', rejected);
  const open = collection.reports.filter(({ key }) => collection.open.has(key));
  const eligible = new Set(open.map(({ key, listedWith }) => listedWith ?? key)).size;
  Object.assign(cycleLog.funnel, { items: fresh.length, eligible });
  return collection;
}

/**
 * An outlet rests when it keeps refusing our requests. Its reports still count as news, but may not be linked.
 * If that would leave nothing to link, they are tried after all.
 */
async function withoutRestingOutlets(cycle: Cycle, collection: Collection): Promise<Collection> {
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

/** Each item, and the other outlets' reports that its feed listed with it. No two share a key. */
function withRelatedCoverage(items: Item[]): ListedReport[] {
  const reports = new Map<string, ListedReport>(items.map((item) => [item.key, { ...item, lead: item.summary }]));
  const outlets = new Map(items.map(({ publisher, outlet }) => [publisher, outlet]));
  for (const item of items) {
    for (const { title, url: link, publisher } of item.related) {
      const url = cleanUrl(link);
      const key = linkKey(url);
      // Until a redirector's link is resolved, the publisher's name is all that tells one outlet from another.
      const outlet = isRedirector(url) ? (outlets.get(publisher) ?? publisher) : outletOf(url);
      const bare = { summary: '', lead: '', image: null, related: [], listedWith: item.key };
      if (!reports.has(key)) reports.set(key, { ...item, ...bare, key, url, title, publisher, outlet });
    }
  }
  return [...reports.values()];
}
