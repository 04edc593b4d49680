import type { Article } from '../article/page.ts';
import { classify } from '../editor/built-in/classify.ts';
import type { Choice } from '../editor/editor.ts';
import { cleanUrl, isFrontPage, linkKey, outletOf, webUrl } from '../net/canonical.ts';
import { InputError } from '../runtime/errors.ts';
import { findItem, type Item, itemsSince } from '../store/items.ts';
import { leadOf } from '../stories/similarity.ts';
import { type Check, checkReport, type ReadReport } from './check.ts';
import { type ListedReport, screenItems, trackingMs } from './collect.ts';
import type { Cycle } from './context.ts';
import { startCycleLog } from './cycle-log.ts';
import { type Fetched, linkKeysOf } from './fetch.ts';
import { matchPage } from './page-match.ts';
import { pageObjection, readLink } from './reading.ts';
import { trackStories } from './track.ts';

// The fetch and check stages for a link that the operator has chosen. Nothing selects it, so the beat has no say.

/** `objection` is why a cycle would not post the page, although followers can read it. */
type LinkReading = { kind: 'read'; fetched: Fetched; objection?: string } | { kind: 'unread'; reason: string };

/** A link as a person types or pastes it, perhaps without its scheme. */
export function typedLink(typed: string): string {
  const link = typed.trim().replace(/^<(.*)>$/, '$1');
  const url = /^[\w-]+(\.[\w-]+)+(:\d+)?\//.test(link) ? webUrl(`https://${link}`) : webUrl(link);
  if (!url) throw new InputError('That is not a web link. Give one that starts with https:// or http://.');
  return url.href;
}

export async function fetchLink(cycle: Cycle, link: string): Promise<LinkReading> {
  const { store, cycleLog, filters } = cycle;
  const { username, password } = new URL(link);
  if (username || password)
    throw new InputError('That link holds a user name or password, which a post would publish.');

  const reading = await readLink(cycle, link);
  if (reading.kind !== 'open') return { kind: 'unread', reason: reading.reason };
  const { url, access, signal } = reading.article;
  const item = (await findItem(store, linkKey(link))) ?? (await findItem(store, linkKey(url)));
  const match = item && matchPage(item, reading.article);
  const article = match?.kind === 'same' ? { ...reading.article, title: match.headline } : reading.article;
  // A page that is not what its feed announced is judged by its own words.
  const source = asReport(match?.kind === 'same' && item ? item : unlistedItem(link, article, cycle.clock()));
  cycleLog.pages.push({ candidateId: source.key, url, title: article.title, access, signal });
  cycleLog.funnel.fetched = 1;

  const rejection = filters.itemRejection(source);
  const objection = [
    isFrontPage(url) && "the link leads to a site's front page",
    match?.kind === 'other' && `the page is not what its feed announced: ${match.reason}`,
    pageObjection(cycle, article),
    rejection?.kind === 'promotional' && rejection.reason,
  ].find((reason) => typeof reason === 'string');
  const linkKeys = [...new Set([linkKey(link), ...linkKeysOf(source, article)])];
  return { kind: 'read', fetched: { source, article, linkKeys }, objection };
}

/** Whether followers have been told, judged among the news that the feeds last gave. */
export async function checkLink(cycle: Cycle, read: ReadReport): Promise<Check> {
  const { store, settings, clock } = cycle;
  // What is passed over here belongs in no report, and a refusal of the operator sets nothing aside for the cycles.
  const aside = { ...cycle, cycleLog: startCycleLog(clock(), true), dryRun: true };
  const listed = await screenItems(aside, await itemsSince(store, clock() - trackingMs(settings)));
  const reports = [read.source, ...listed.reports.filter(({ key }) => key !== read.source.key)];
  const tracking = await trackStories(aside, { ...listed, reports, open: new Set() });
  // The limit on updates is part of the bot's pace, which does not bind the operator.
  const unlimited = { ...settings, maxUpdatesPerStory: undefined };
  return checkReport({ ...cycle, dryRun: true, settings: unlimited }, tracking, read);
}

export function topicAndTone({ topics }: Cycle, { source }: Fetched): Pick<Choice, 'topic' | 'tone'> {
  return classify({ title: source.title, summary: source.summary, feedTopic: source.topic }, topics);
}

function unlistedItem(link: string, article: Article, now: number): Item {
  const outlet = outletOf(article.url);
  return {
    key: linkKey(link),
    url: cleanUrl(link),
    title: article.title,
    summary: leadOf(article.text),
    publisher: outlet,
    outlet,
    image: null,
    topic: null,
    feedUrl: '',
    related: [],
    datedAt: now,
    firstSeenAt: now,
  };
}

function asReport(item: Item): ListedReport {
  return { ...item, lead: item.summary };
}
