import { collect } from '../collect/collect.ts';
import { HOUR_MS, SECOND_MS } from '../runtime/clock.ts';
import { type Item, itemsSince, staleItemsSeenSince } from '../store/items.ts';
import { counted } from '../text/phrasing.ts';
import type { Cycle } from './context.ts';
import { noteSkips } from './report.ts';
import { screenItems } from './screen.ts';
import { setAsideReasons } from './set-aside.ts';
import { sharedItems } from './shared-links.ts';

/** The part of a cycle's time in which feeds may be started, so that slow feeds cannot use it all. */
const COLLECTING_SHARE = 0.5;
/** A first read of a feed finds its whole archive; a few examples explain as much as all would. */
const MAX_STALE_LISTED = 50;

/** Collect: reads the feeds, and gives the fresh items that are worth an editor's time. */
export async function gatherItems(cycle: Cycle): Promise<Item[]> {
  const { store, settings, sources, report, clock, log } = cycle;
  const maxAgeMs = Math.round(settings.maxAgeHours * HOUR_MS);
  await readFeeds(cycle, maxAgeMs);

  const now = clock();
  const configured = new Set(sources.map(({ url }) => url));
  const listed = (await itemsSince(store, now - maxAgeMs)).filter(({ feedUrl }) => configured.has(feedUrl));
  const fresh = [...listed, ...(await sharedItems(cycle, now - maxAgeMs))];
  const { eligible, rejected } = screenItems(fresh, cycle.filters, await setAsideReasons(cycle));
  const stale = await staleItemsSeenSince(store, {
    seenSince: report.startedAt,
    datedBefore: now - maxAgeMs,
    limit: MAX_STALE_LISTED,
  });
  const reason = `stale: older than ${settings.maxAgeHours} hours`;
  noteSkips(report, 'collect', [...rejected, ...stale.map(({ url, title }) => ({ url, title, reason }))]);

  Object.assign(report.funnel, { feeds: sources.length, items: fresh.length, eligible: eligible.length });
  log.info(
    { stage: 'collect', ...report.feeds, items: fresh.length, eligible: eligible.length },
    `${report.feeds.read + report.feeds.unchanged} of ${counted(sources.length, 'feed')} answered: ${counted(fresh.length, 'fresh item')}, ${eligible.length} past the filters`,
  );
  return eligible;
}

async function readFeeds(cycle: Cycle, maxAgeMs: number): Promise<void> {
  const { sources, settings, report, signal } = cycle;
  const deadline = report.startedAt + settings.cycleTimeoutSeconds * SECOND_MS * COLLECTING_SHARE;
  const results = await collect(sources, { ...cycle, maxAgeMs, deadline });
  signal.throwIfAborted();
  for (const { status } of results) report.feeds[status] += 1;
  noteSkips(
    report,
    'collect',
    results.flatMap(({ url, error }) => (error ? [{ url, reason: `feed not read: ${error}` }] : [])),
  );
}
