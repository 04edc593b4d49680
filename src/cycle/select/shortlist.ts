import type { Settings } from '../../config/schema.ts';
import { placesFor } from '../../editor/built-in/bar.ts';
import { topicOf } from '../../editor/built-in/classify.ts';
import {
  barAmong,
  daysNews,
  rate,
  SOFT_TOPIC,
  type WeighedReport,
  weighReports,
} from '../../editor/built-in/rating.ts';
import { asEarlierPost, type Candidate, hoursBetween, type Rating } from '../../editor/editor.ts';
import { groupedBy } from '../../runtime/grouped-by.ts';
import { remembering } from '../../runtime/remembering.ts';
import { sumOf } from '../../runtime/sum.ts';
import type { Post } from '../../store/posts.ts';
import { countIndependentOutlets } from '../../stories/outlets.ts';
import type { Verdict } from '../../stories/told.ts';
import { type ListedReport, maxAgeMs } from '../collect.ts';
import { repeatReason, type Skip } from '../cycle-log.ts';
import type { Tracking } from '../track.ts';

/** About as many as a hosted model has room for. It keeps a selection's cost the same however many feeds there are. */
const SHORTLIST_PLACES = 80;
/** Kept for each of the topics that are furthest below their targets, whose news may be little reported. */
const PLACES_PER_WANTED_TOPIC = 3;
const WANTED_TOPICS_WITH_PLACES = 4;
/** A development's reports are rated best first, until `untold` of them are not sure repeats or `most` have been tried. */
const REPORTS_RATED = { untold: 12, most: 50 };
/** After this many outlets, the next story is a better bet than another report of this one. */
export const MAX_REPORTS_TRIED = 5;
/** More developments are rated than there are places, since those that may have been told then fall behind. */
const RATED_PER_PLACE = 1.25;

/** A development that followers may not have been told. */
export interface ShortlistEntry {
  candidate: Omit<Candidate, 'id'>;
  /** The reports to link, best first. */
  sources: [ListedReport, ...ListedReport[]];
  /** Why its best report is taken for a repeat, unless the editor thinks otherwise. */
  likelyRepeat: Omit<Skip, 'stage'> | undefined;
}

export interface Shortlist {
  entries: ShortlistEntry[];
  passedOver: Omit<Skip, 'stage'>[];
  /** How many developments a day clear the bar. */
  postsPerDay: number | null;
}

interface ShortlistRules extends Pick<Settings, 'selectivity' | 'maxAgeHours' | 'topicShares' | 'beat' | 'keywords'> {
  now: number;
  topics: string[];
  wantedTopics: string[];
  /** How many accounts have shared each link, by link key. */
  shares: Map<string, number>;
  fitOf(key: string): number;
}

type RatedReport = WeighedReport<ListedReport> & { verdict: Verdict<Post>; rating: Rating };

/** The worthiest developments, each by its best report, leaving out the reports that are surely repeats. */
export function shortlist({ news, open, checkTold, verdicts }: Tracking, rules: ShortlistRules): Shortlist {
  const { now, selectivity, topicShares, shares, fitOf } = rules;
  const topicOfReport = remembering(({ title, summary, topic }: ListedReport) =>
    topicOf({ title, summary, feedTopic: topic }, rules.topics),
  );
  const isSoftBeat = SOFT_TOPIC.test(
    topicOf({ title: rules.beat ?? '', summary: rules.keywords.join(', '), feedTopic: null }, rules.topics),
  );
  const hasTargets = Object.keys(topicShares).length > 0;
  const weighed = weighReports(news, {
    now,
    maxAgeMs: maxAgeMs(rules),
    sharesOf: ({ key }) => shares.get(key) ?? 0,
    isAskedFor: (report) => isSoftBeat || (hasTargets && (topicShares[topicOfReport(report)] ?? 0) > 0),
    fitOf,
  });
  const isDeadPreview = previewTest(weighed);
  const list: Shortlist = { entries: [], passedOver: [], postsPerDay: null };
  const unrated = groupedBy(
    weighed.filter(({ report }) => open.has(report.key)),
    ({ development }) => development,
  );

  function rateUnlessTold(each: WeighedReport<ListedReport>, bar: number): RatedReport[] {
    const { url, title } = each.report;
    if (isDeadPreview(each)) {
      list.passedOver.push({ url, title, reason: 'a preview of something that has since been reported' });
      return [];
    }
    const { verdict, rating } = rate(each, checkTold(each.tracked), { bar, now });
    verdicts.set(each.report.key, verdict);
    const [post] = verdict.nearest;
    if (verdict.certainty !== 'duplicate' || !post) return [{ ...each, verdict, rating }];
    list.passedOver.push(repeatSkip(each.report, post));
    return [];
  }

  /** The best entries among the developments of these reports, against the bar that these reports set. */
  function bestEntries(places: number, among: WeighedReport<ListedReport>[]): ShortlistEntry[] {
    const bar = barAmong(among, now, selectivity);
    const entries: ShortlistEntry[] = [];
    for (const { development } of among) {
      if (entries.length >= places * RATED_PER_PLACE) break;
      const rated: RatedReport[] = [];
      for (const each of unrated.get(development)?.slice(0, REPORTS_RATED.most) ?? []) {
        if (rated.length >= REPORTS_RATED.untold || isSettled(rated, each)) break;
        rated.push(...rateUnlessTold(each, bar));
      }
      unrated.delete(development);
      entries.push(...entryOf(rated, news.posts, rules));
    }
    return entries.sort((one, other) => other.candidate.rating.score - one.candidate.rating.score);
  }

  // A topic that is short of its target has a bar of its own, set by its own news.
  const wanted = rules.wantedTopics.slice(0, WANTED_TOPICS_WITH_PLACES);
  const byTopic = groupedBy(wanted.length > 0 ? weighed : [], ({ report }) => topicOfReport(report));
  const reserved = wanted.flatMap((topic) => bestEntries(PLACES_PER_WANTED_TOPIC, byTopic.get(topic) ?? []));
  list.entries = [...reserved, ...bestEntries(SHORTLIST_PLACES, weighed)].slice(0, SHORTLIST_PLACES);
  return { ...list, postsPerDay: selectivity === 'off' ? null : placesFor(daysNews(weighed, now).length, selectivity) };
}

/** The told check is slow, so it stops once there are enough reports to try and the next is worth less than the best's score. */
function isSettled(rated: RatedReport[], next: WeighedReport<ListedReport>): boolean {
  const usable = rated.filter(isUntoldNews);
  return usable.length >= MAX_REPORTS_TRIED && usable.some(({ rating }) => rating.score >= next.worth);
}

function isUntoldNews({ rating: { objection } }: RatedReport): boolean {
  return objection === null || objection === 'below-bar';
}

/** A preview is dead once its story has a later news report. */
function previewTest(weighed: WeighedReport<ListedReport>[]): (each: WeighedReport<ListedReport>) => boolean {
  const latestNews = new Map<string, number>();
  for (const {
    notNews,
    development: { storyId },
    tracked: { at },
  } of weighed) {
    if (!notNews) latestNews.set(storyId, Math.max(at, latestNews.get(storyId) ?? at));
  }
  return ({ notNews, development, tracked: { at } }) =>
    notNews === 'preview' && (latestNews.get(development.storyId) ?? at) > at;
}

/** If a development has untold news reports, only those are offered. An analysis is no fallback for an unreadable page. */
function entryOf(rated: RatedReport[], posts: Post[], { now, shares }: ShortlistRules): ShortlistEntry[] {
  const untoldNews = rated.filter(isUntoldNews);
  const [best, ...others] = (untoldNews.length > 0 ? untoldNews : rated).toSorted(
    (one, other) =>
      Number(!other.rating.objection) - Number(!one.rating.objection) || other.rating.score - one.rating.score,
  );
  if (!best) return [];
  const { report, development, verdict, rating } = best;
  const listed = development.reports.filter((tracked) => tracked.report);
  const [matched] = verdict.guess.kind === 'different' ? [] : verdict.nearest;
  const follows = verdict.guess.kind === 'update' ? posts.find(({ storyId }) => storyId === matched?.storyId) : matched;
  const candidate = {
    title: report.title,
    summary: [best, ...others].find((each) => each.report.summary)?.report.summary ?? '',
    publisher: report.publisher,
    outlets: countIndependentOutlets(listed),
    shares: sumOf(listed, ({ key }) => shares.get(key) ?? 0),
    ageHours: hoursBetween(report.datedAt, now),
    brokeHoursAgo: hoursBetween(listed[0]?.at ?? report.datedAt, now),
    feedTopic: [best, ...others].find((each) => each.report.topic)?.report.topic ?? null,
    follows: follows ? asEarlierPost(follows, now) : null,
    rating,
  };
  const likelyRepeat = matched && verdict.guess.kind === 'same' ? repeatSkip(report, matched) : undefined;
  return [{ candidate, sources: [report, ...others.map((each) => each.report)], likelyRepeat }];
}

function repeatSkip({ url, title }: ListedReport, post: Post): Omit<Skip, 'stage'> {
  return { url, title, reason: repeatReason(post, 'the same story'), postId: post.id };
}
