import { DAY_MS } from '../runtime/clock.ts';
import { coveredSince, postsByLink } from '../store/history.ts';
import type { Item } from '../store/items.ts';
import type { Post } from '../store/posts.ts';
import { createCorpus } from '../stories/corpus.ts';
import { groupReports } from '../stories/grouping.ts';
import { createRepeatCheck, type RepeatVerdict } from '../stories/repeats.ts';
import type { NewsText } from '../stories/similarity.ts';
import { counted } from '../text/phrasing.ts';
import type { Cycle } from './context.ts';
import { noteSkips, type Skip } from './report.ts';
import { relatedItems } from './screen.ts';

export type Report = Item & NewsText;

/** One event, with every outlet's report of it. */
export interface Story {
  /** The most central first. */
  reports: [Report, ...Report[]];
  outlets: number;
  /** A post on a report that was grouped with these. */
  coveredBy: Post | undefined;
}

export interface Lineup {
  stories: Story[];
  /** The posts within the history window, newest first. */
  history: Post[];
  /** Tier 1 of the repeat check. */
  checkLocally(candidate: NewsText, otherReports: NewsText[]): RepeatVerdict<Post>;
  isGroupingTrusted: boolean;
}

/** With word statistics this sound, being grouped with a posted link is itself evidence of a repeat. */
const TRUSTED_CORPUS = 0.8;

/** Group: turns items into stories, without the reports that a post already covers. */
export async function lineUp(cycle: Cycle, items: Item[]): Promise<Lineup> {
  const { store, settings, report, clock, log } = cycle;
  const history = await coveredSince(store, clock() - Math.round(settings.historyDays * DAY_MS));
  const reports = items.map(asReport);
  const corpus = createCorpus([...reports, ...history]);
  const groups = groupReports(reports, corpus).map(withRelatedCoverage);
  const allReports = groups.flatMap((group) => group.reports);
  const posted = await postsByLink(
    store,
    allReports.map(({ key }) => key),
  );
  const checkLocally = createRepeatCheck([...history, ...postsKnownByLink(allReports, posted, history)], corpus);
  const isGroupingTrusted = corpus.trust >= TRUSTED_CORPUS;

  const sorted = groups.map((group) => withoutCovered(group, posted, { checkLocally, isGroupingTrusted }));
  const stories = sorted.flatMap(({ story }) => story ?? []);
  noteSkips(
    report,
    'group',
    sorted.flatMap(({ covered }) => covered),
  );
  report.funnel.stories = stories.length;
  log.info(
    { stage: 'group', stories: stories.length },
    `${counted(stories.length, 'story', 'stories')} not yet posted`,
  );
  return { stories, history, checkLocally, isGroupingTrusted };
}

/** An imported link has no text, and an old post is past the window. While a feed lists either, its item stands in. */
function postsKnownByLink(reports: Report[], posted: Map<string, Post>, history: Post[]): Post[] {
  const compared = new Set(history.map(({ id }) => id));
  return reports.flatMap(({ key, title, lead }) => {
    const post = posted.get(key);
    return post && !compared.has(post.id) ? [{ ...post, title, lead }] : [];
  });
}

function asReport(item: Item): Report {
  return { ...item, lead: item.summary };
}

interface Group {
  reports: Report[];
  outlets: number;
}

function withRelatedCoverage(group: Group): Group {
  const related = group.reports.flatMap(relatedItems).map(asReport);
  if (related.length === 0) return group;
  const known = new Set(group.reports.map(({ key }) => key));
  const added = [...new Map(related.map((report) => [report.key, report])).values()].filter(
    ({ key }) => !known.has(key),
  );
  const names = new Set(group.reports.flatMap(({ outlet, publisher }) => [outlet, publisher]));
  const newOutlets = new Set(added.map(({ outlet }) => outlet).filter((outlet) => !names.has(outlet)));
  return { reports: [...group.reports, ...added], outlets: group.outlets + newOutlets.size };
}

/**
 * A post covers its own link. It also covers the reports that were on offer beside it, where both the grouping and
 * tier 1 take them for its story; that saves a model call for each. Any other report goes on to the full check.
 */
function withoutCovered(
  group: Group,
  posted: Map<string, Post>,
  { checkLocally, isGroupingTrusted }: Pick<Lineup, 'checkLocally' | 'isGroupingTrusted'>,
): { story?: Story; covered: Omit<Skip, 'stage'>[] } {
  const [coveredBy] = group.reports
    .flatMap(({ key }) => posted.get(key) ?? [])
    .sort((a, b) => b.createdAt - a.createdAt);
  const open: Report[] = [];
  const covered: Omit<Skip, 'stage'>[] = [];
  for (const report of group.reports) {
    const { key, url, title, firstSeenAt } = report;
    const post = posted.get(key);
    if (post) covered.push({ url, title, reason: repeatReason(post, 'this link'), postId: post.id });
    else if (
      coveredBy &&
      isGroupingTrusted &&
      firstSeenAt <= coveredBy.createdAt &&
      checkLocally(report, []).likelyRepeat
    ) {
      covered.push({ url, title, reason: repeatReason(coveredBy, 'the same story'), postId: coveredBy.id });
    } else open.push(report);
  }
  const [first, ...others] = open;
  const outlets = Math.min(group.outlets, new Set(open.map(({ outlet }) => outlet)).size);
  return { story: first && { reports: [first, ...others], outlets, coveredBy }, covered };
}

const FATES: Record<Post['status'], string> = {
  posted: 'was already posted',
  queued: 'is already in the outbox',
  awaiting: 'already awaits approval',
  rejected: 'was drafted and rejected',
  expired: 'was drafted and never approved',
  failed: 'was refused by Bluesky',
  retracted: 'was posted and retracted',
  dropped: 'was dropped',
};

export function repeatReason(post: Post, what: 'this link' | 'the same story'): string {
  return `duplicate: ${what} ${FATES[post.status]}${post.title ? ` (“${post.title}”)` : ''}`;
}
