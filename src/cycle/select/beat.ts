import type { Article } from '../../article/page.ts';
import type { FeedSource } from '../../collect/source-list.ts';
import { loadSources } from '../../collect/sources.ts';
import type { Settings } from '../../config/schema.ts';
import { FIT, fitsOnBeat, hasBeat, OFF_BEAT_REASON, touchesBeat } from '../../editor/beat/beat.ts';
import { createExclusion, excludedReason } from '../../editor/beat/exclusion.ts';
import type { Item } from '../../store/items.ts';
import { developmentsOf } from '../../stories/news.ts';
import { leadOf } from '../../stories/similarity.ts';
import { counted } from '../../text/phrasing.ts';
import type { ListedReport } from '../collect.ts';
import type { Cycle } from '../context.ts';
import { noteSkips } from '../cycle-log.ts';
import { setAside } from '../set-aside.ts';
import type { Tracking } from '../track.ts';

/** Most of a general feed is off any beat. A few examples show that, and `history why` explains the others. */
const MAX_OFF_BEAT_LISTED = 30;

/** How well each report fits what the account is about, by its key. One on an excluded subject fits not at all. */
export function judgeBeat(cycle: Cycle, tracking: Tracking): (key: string) => number {
  const { settings, sources, cycleLog, log } = cycle;
  const excluded = excludedReports(cycle, tracking);
  const beatFeeds = beatFeedsAmong(sources);
  const fits = hasBeat(settings)
    ? fitsOnBeat(tracking.news, settings, ({ feedUrl }) => beatFeeds.has(feedUrl))
    : undefined;
  const fitOf = (key: string) => (excluded.has(key) ? 0 : (fits?.get(key) ?? FIT.on));
  if (!fits && excluded.size === 0) return fitOf;

  const open = listedReports(tracking).filter(({ key }) => tracking.open.has(key));
  const off = open.filter(({ key }) => fitOf(key) < FIT.touches);
  const offBeat = off.filter(({ key }) => !excluded.has(key)).slice(-MAX_OFF_BEAT_LISTED);
  const skips = [...off.filter(({ key }) => excluded.has(key)), ...offBeat].map(({ key, url, title }) => ({
    url,
    title,
    reason: excluded.get(key) ?? OFF_BEAT_REASON,
  }));
  noteSkips(cycleLog, 'group', skips);
  const kept = open.length - off.length;
  log.info({ stage: 'group', onBeat: kept }, `${kept} of ${counted(open.length, 'report')} may be on the beat`);
  return fitOf;
}

function listedReports({ news }: Tracking): ListedReport[] {
  return developmentsOf(news).flatMap(({ reports }) => reports.flatMap(({ report }) => report ?? []));
}

/** The reasons, by key. When most of a development's reports name a subject, the others are about it too. */
function excludedReports({ settings }: Cycle, { news }: Tracking): Map<string, string> {
  const reasons = new Map<string, string>();
  if (settings.exclude.length === 0) return reasons;
  const subjectIn = createExclusion(settings.exclude);
  for (const development of developmentsOf(news)) {
    const reports = development.reports.flatMap(({ report }) => report ?? []);
    const subjects = reports.map((report) => subjectIn(report));
    const named = subjects.filter((subject) => subject !== undefined);
    const shared = 2 * named.length > reports.length ? named[0] : undefined;
    reports.forEach(({ key }, at) => {
      const subject = subjects[at];
      if (subject) reasons.set(key, excludedReason(subject, 'it'));
      else if (shared) reasons.set(key, excludedReason(shared, 'other reports of this news'));
    });
  }
  return reasons;
}

/** A feed's headline may not name the subject, so the page's opening is searched for excluded subjects too. */
export async function isPageExcluded(
  cycle: Cycle,
  { source, article }: { source: ListedReport; article: Article },
): Promise<boolean> {
  if (cycle.settings.exclude.length === 0) return false;
  const subjectIn = createExclusion(cycle.settings.exclude);
  const { title, description, text } = article;
  const subject = subjectIn({ title, lead: leadOf(text) }) ?? subjectIn({ title, lead: description });
  if (subject === undefined) return false;
  const reason = excludedReason(subject, 'its page');
  noteSkips(cycle.cycleLog, 'check', [{ url: source.url, title: source.title, reason }]);
  await setAside(cycle, [source.key], reason);
  return true;
}

/** Why an item is excluded or off the beat, as far as its own words and its feed show. */
export async function whyUnwanted(item: Item, settings: Settings): Promise<string | undefined> {
  const text = { ...item, lead: item.summary };
  const subject = createExclusion(settings.exclude)(text);
  if (subject) return excludedReason(subject, 'it');
  if (!hasBeat(settings) || touchesBeat(text, settings)) return undefined;
  return beatFeedsAmong(await loadSources(settings.feeds)).has(item.feedUrl) ? undefined : OFF_BEAT_REASON;
}

function beatFeedsAmong(sources: FeedSource[]): Set<string> {
  return new Set(sources.filter(({ onBeat }) => onBeat).map(({ url }) => url));
}
